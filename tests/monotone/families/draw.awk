# Usage: awk -v draws=N -v seed=S -f draw.awk
# Draws from five families of models in turn, over the parameters that are met
# in practice.  Each line has the value in closed form, an accuracy, the model's
# file, and the options that set its parameters.

# Park and Miller's generator is exact in doubles, so every awk draws the same.
function random() {
    seed = (48271 * seed) % 2147483647
    return seed / 2147483647
}

# Draws have four digits, so that the options state them exactly.
function rounded(x) { return sprintf("%.4g", x) + 0 }
function uniform(low, high) { return rounded(low + (high - low) * random()) }
function log_uniform(low, high) { return rounded(low * (high / low) ^ random()) }

function define(name, x) {
    options = options " -D " name "=" x
    return x
}

function emit(value, accuracy, file, start) {
    printf "%.15g %.2g %s%s --at %s\n", value, accuracy, file, options, start
}

# By the series 1/2 + pdf(x) (x + x^3/3 + x^5/15 + ...), good to 1e-15 absolute.
function normcdf(x,    sum, term, k) {
    for (term = x; sum + term != sum + 0; term *= x * x / (2 * ++k + 1))
        sum += term
    return 0.5 + sum * exp(-x * x / 2) / sqrt(8 * atan2(1, 1))
}

# Black's formula, undiscounted; sd is the standard deviation of log F.
function black(side, F, K, sd,    d) {
    d = log(F / K) / sd + sd / 2
    return side * (F * normcdf(side * d) - K * normcdf(side * (d - sd)))
}

# The investor consumes the share nu of wealth; the value is finite if nu > 0.
function merton(    r, mu, sigma, rho, gamma, nu, W) {
    do {
        options = ""
        r = define("r", uniform(0, 0.08))
        mu = define("mu", uniform(r + 0.01, r + 0.12))
        sigma = define("sigma", log_uniform(0.1, 0.6))
        rho = define("rho", log_uniform(0.01, 0.3))
        gamma = define("gamma", log_uniform(0.3, 10))
        nu = (rho - (1 - gamma) * (r + ((mu - r) / sigma) ^ 2 / (2 * gamma))) / gamma
    } while (nu < 0.005 || gamma == 1)
    W = log_uniform(0.1, 1e6)
    emit(nu ^ (-gamma) * W ^ (1 - gamma) / (1 - gamma), log_uniform(1e-5, 1e-2),
         "data/merton.hjb", W)
}

# Strikes lie within 2.5 standard deviations of the forward price.
function black_scholes(    side, r, q, sigma, T, S, F, K) {
    side = define("side", random() < 0.5 ? 1 : -1)
    r = define("r", uniform(-0.01, 0.12))
    q = define("q", uniform(0, 0.06))
    sigma = define("sigma", log_uniform(0.05, 1))
    T = define("maturity", log_uniform(1 / 365, 20))
    S = log_uniform(0.5, 5e4)
    F = S * exp((r - q) * T)
    K = define("K", rounded(F * exp(uniform(-2.5, 2.5) * sigma * sqrt(T))))
    emit(exp(-r * T) * black(side, F, K, sigma * sqrt(T)), log_uniform(1e-6, 1e-2),
         folder "black-scholes.hjb", S)
}

function margrabe(    sigma1, sigma2, rho, T, sd, S1, S2) {
    define("r", uniform(0, 0.1))
    sigma1 = define("sigma1", log_uniform(0.1, 0.8))
    sigma2 = define("sigma2", log_uniform(0.1, 0.8))
    rho = define("rho", uniform(-0.95, 0.95))
    T = define("maturity", log_uniform(1 / 12, 10))
    sd = sqrt((sigma1 ^ 2 + sigma2 ^ 2 - 2 * rho * sigma1 * sigma2) * T)
    S1 = log_uniform(1, 1000)
    S2 = rounded(S1 * exp(uniform(-1.5, 1.5) * sd))
    emit(black(1, S1, S2, sd), log_uniform(1e-3, 2e-2), folder "margrabe.hjb", S1 "," S2)
}

# The value is P x^2 plus the noise's share.  Riccati's equation in the time to go,
# P' = Q + (2 A - rho) P - k P^2, has the fixed points `high` and `low`.
function linear_quadratic(    A, B, Q, k, sigma, x, rho, root, high, low, G, T, z0, z,
                          value) {
    A = define("A", uniform(-2, 2))
    B = define("B", log_uniform(0.2, 5))
    Q = define("Q", log_uniform(0.1, 100))
    k = B ^ 2 / define("R", log_uniform(0.01, 10))
    sigma = define("sigma", log_uniform(0.02, 3))
    x = uniform(-5, 5)
    rho = random() < 0.5 ? define("rho", log_uniform(0.01, 2)) : 0
    root = sqrt((A - rho / 2) ^ 2 + k * Q)
    high = (A - rho / 2 + root) / k
    low = (A - rho / 2 - root) / k
    if (rho) {
        value = high * (x ^ 2 + sigma ^ 2 / rho)
    } else {
        G = define("G", random() < 0.3 ? 0 : log_uniform(0.1, 100))
        T = define("horizon", log_uniform(0.1, 10))
        z0 = (G - high) / (G - low)
        z = 2 * root * T < 500 ? z0 * exp(-2 * root * T) : 0
        value = (high - low * z) / (1 - z) * x ^ 2
        value += sigma ^ 2 * (high * T + log((1 - z) / (1 - z0)) / k)
    }
    emit(value, log_uniform(1e-5, 1e-2), folder (rho ? "lq.hjb" : "lq-horizon.hjb"), x)
}

# Feller's condition fails in about a third of the draws.
function cir(    kappa, theta, sigma, T, r, h, decay, d, exponent) {
    kappa = define("kappa", log_uniform(0.05, 3))
    theta = define("theta", uniform(0.01, 0.1))
    sigma = define("sigma", log_uniform(0.02, 0.6))
    T = define("maturity", log_uniform(0.25, 30))
    r = log_uniform(0.001, 0.15)
    h = sqrt(kappa ^ 2 + 2 * sigma ^ 2)
    decay = exp(-h * T)
    d = 2 * h * decay + (kappa + h) * (1 - decay)
    exponent = 2 * kappa * theta / sigma ^ 2 * (log(2 * h / d) + (kappa - h) * T / 2)
    emit(exp(exponent - 2 * (1 - decay) / d * r), log_uniform(1e-6, 1e-3),
         folder "cir.hjb", r)
}

BEGIN {
    folder = "tests/monotone/families/"
    seed = seed % 2147483646 + 1
    for (n = 0; n < 5; n++) # small seeds start with small numbers
        random()
    for (n = 0; n < draws + 0; n++) {
        options = ""
        if (n % 5 == 0) black_scholes()
        else if (n % 5 == 1) cir()
        else if (n % 5 == 2) linear_quadratic()
        else if (n % 5 == 3) merton()
        else margrabe()
    }
}
