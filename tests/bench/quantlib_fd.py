#!/usr/bin/python3
"""Three options of data/, priced by QuantLib's finite-difference engines.

Usage: quantlib_fd.py put|heston|maxcall TOLERANCE RIGHT   (Debian: quantlib-python)

It tries ever finer grids of several shapes, and reports the fastest one whose
relative error is within the tolerance, and stays so on the next finer grid.  That
choice uses the right answer, so it favours QuantLib.  If no grid will do, it reports
the best value, `reached no`, and the time at which it stopped refining.  `seconds`
covers one pricing: start-up and the search are left out.
"""
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

import QuantLib as ql

TODAY = ql.Settings.instance().evaluationDate = ql.Date(1, 1, 2021)
DAYS = ql.Actual365Fixed()
PATIENCE = 20 / 3  # seconds; a grid that takes longer is not refined
SHAPES = 4, 1, 0.5  # time steps for each node along a state, in the engine's units
Engine = Callable[[int, int], ql.PricingEngine]  # from time steps and nodes


class Trial(NamedTuple):
    seconds: float
    error: float
    value: float


def rate(value: float) -> ql.YieldTermStructureHandle:
    return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, value, DAYS))


def quote(value: float) -> ql.QuoteHandle:
    return ql.QuoteHandle(ql.SimpleQuote(value))


def asset(spot: float, r: float, q: float, sigma: float) -> ql.StochasticProcess1D:
    flat = ql.BlackConstantVol(TODAY, ql.NullCalendar(), sigma, DAYS)
    volatility = ql.BlackVolTermStructureHandle(flat)
    return ql.BlackScholesMertonProcess(quote(spot), rate(q), rate(r), volatility)


def put() -> tuple[ql.Instrument, Engine]:
    payoff = ql.PlainVanillaPayoff(ql.Option.Put, 40)
    stock = asset(36, 0.06, 0, 0.2)
    return (
        ql.VanillaOption(payoff, ql.AmericanExercise(TODAY, TODAY + 365)),
        lambda steps, n: ql.FdBlackScholesVanillaEngine(stock, 8 * steps, n),
    )


def heston() -> tuple[ql.Instrument, Engine]:
    payoff = ql.PlainVanillaPayoff(ql.Option.Call, 100)
    variance = 0.0175, 1.5768, 0.0398, 0.5751, -0.5711  # v0, kappa, theta, xi, rho
    model = ql.HestonModel(ql.HestonProcess(rate(0), rate(0), quote(100), *variance))
    return (
        ql.VanillaOption(payoff, ql.EuropeanExercise(TODAY + 365)),
        lambda steps, n: ql.FdHestonVanillaEngine(model, max(steps // 4, 5), n, n // 2),
    )


def maxcall() -> tuple[ql.Instrument, Engine]:
    payoff = ql.MaxBasketPayoff(ql.PlainVanillaPayoff(ql.Option.Call, 100))
    stock = asset(100, 0.05, 0.1, 0.2)
    return (
        ql.BasketOption(payoff, ql.AmericanExercise(TODAY, TODAY + 3 * 365)),
        lambda steps, n: ql.Fd2dBlackScholesVanillaEngine(stock, stock, 0, n, n, steps),
    )


def price(option: ql.Instrument, engine: ql.PricingEngine, right: float) -> Trial:
    option.setPricingEngine(engine)
    start = time.perf_counter()
    value = option.NPV()
    return Trial(time.perf_counter() - start, abs(value / right - 1), value)


def main() -> None:
    option, engine = {"put": put, "heston": heston, "maxcall": maxcall}[sys.argv[1]]()
    tolerance, right = float(sys.argv[2]), float(sys.argv[3])
    trials: list[Trial] = []
    confirmed: list[Trial] = []
    for shape in SHAPES:
        patience = min(confirmed).seconds if confirmed else PATIENCE
        candidate = None
        for n in (round(25 * 2 ** (k / 2)) for k in range(20)):
            trial = price(option, engine(int(shape * n), n), right)
            trials.append(trial)
            if candidate and trial.error <= tolerance:
                confirmed.append(candidate)
                break
            candidate = trial if trial.error <= tolerance else None
            if not candidate and trial.seconds > patience:
                break
    best = min(confirmed) if confirmed else min(trials, key=lambda trial: trial.error)
    print("reached", "yes" if confirmed else "no")
    print(f"value {best.value:.10g}")
    print(f"seconds {best.seconds if confirmed else PATIENCE:.4f}")


if __name__ == "__main__":
    main()
