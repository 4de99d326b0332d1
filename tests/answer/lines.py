"""Usage: lines.py FILE.svg QUESTION

Read the lines of a picture with one panel as a person would, against the ticks
of its axes.  The questions are:

    curve K X      the height at X of curve K, in the legend's order from 1
    start x|y      a coordinate of the start's dot
    threshold      the x of the diamond that ends a stopping region
    band           the middle in x of the stopping region's band
    border Y       the least x within the axes of a map's free boundary at Y
    contour Y      the x of a map's first contour at Y
    points         the number of pointed ends of the colour bar
    left, right, bottom, top      an end of an axis
"""
import re
import sys
from xml.etree import ElementTree


def numbers(text):
    return [float(word) for word in re.findall(r"-?[\d.]+(?:e-?\d+)?", text)]


def strokes(width):
    """The points of each path of that width, on the page."""
    for path in svg.findall(".//{*}path"):
        style = dict(re.findall(r"([\w-]+):([^;]+)", path.get("style", "")))
        if float({**path.attrib, **style}.get("stroke-width", 0)) == width:
            a, b, c, d, e, f = numbers(path.get("transform", "1 0 0 1 0 0"))
            x = numbers(path.get("d"))
            yield [(a * p + c * q + e, b * p + d * q + f)
                   for p, q in zip(x[::2], x[1::2])]


def axis(anchor, k):
    """From the page to the numbers along coordinate k."""
    ticks = [(numbers(text.get("transform"))[k], float(text.text.replace("−", "-")))
             for text in svg.findall(".//{*}text")
             if text.get("text-anchor") == anchor and text.get("font-size") == "8"
             and re.fullmatch(r"−?[\d.]+", text.text or "")]
    (p, low), (q, high) = ticks[0], ticks[-1]
    return lambda at: low + (high - low) * (at - p) / (q - p)


def lines(width):
    """Those paths in the axes' numbers, but for the legend's."""
    return [[(to_x(x), to_y(y)) for x, y in path] for path in strokes(width)
            if min(y for _, y in path) <= max(y for _, y in frame)]


def crossings(line, k, at):
    """The other coordinate, wherever coordinate k is `at`."""
    return [p[1 - k] + (q[1 - k] - p[1 - k]) * (at - p[k]) / (q[k] - p[k])
            for p, q in zip(line, line[1:]) if (p[k] < at) != (q[k] < at)]


def middle(line, k):
    return (min(p[k] for p in line) + max(p[k] for p in line)) / 2


svg = ElementTree.parse(sys.argv[1])
to_x, to_y = axis("middle", 0), axis("end", 1)
frame = next(strokes(0.6))
xs, ys = zip(*lines(0.6)[0])
ends = {"left": min(xs), "right": max(xs), "bottom": min(ys), "top": max(ys)}
answers = {
    "curve": lambda k, x: crossings(lines(1.2)[-int(k)], 0, float(x))[0],
    "start": lambda name: middle(lines(0.9)[-1], "xy".index(name)),
    "threshold": lambda: middle(lines(0.4)[0], 0),
    "contour": lambda y: crossings(lines(0.45)[0], 1, float(y))[0],
    "points": lambda: sum(len(set(path)) == 3 for path in strokes(0.6)),
    "band": lambda: middle(lines(5)[0], 0),
    "border": lambda y: min(x for x in crossings(lines(0.9)[0], 1, float(y))
                            if x > ends["left"]),
}
question = sys.argv[2]
print(ends[question] if question in ends else answers[question](*sys.argv[3:]))
