"""Usage: pixel.py FILE.svg S,T...

Read the first panel of a picture as a person would: find each point, given as
shares of the axes, and print the share of the way up the colour bar at which its
colour stands.  A point with no colour gives "blank".
"""
import base64
import struct
import sys
import zlib
from xml.etree import ElementTree


def predict(kind, left, up, corner):
    """PNG's five filters."""
    paeth = min(left, up, corner, key=lambda v: abs(left + up - corner - v))
    return (0, left, up, (left + up) // 2, paeth)[kind]


def decode(png):
    """The rows of pixels of an 8-bit RGB or RGBA file, from the bottom up."""
    width, height, _, colours = struct.unpack(">IIBB", png[16:26])
    size, at, data = 4 if colours == 6 else 3, 8, b""
    while at < len(png):
        length, name = struct.unpack(">I4s", png[at:at + 8])
        data += png[at + 8:at + 8 + length] if name == b"IDAT" else b""
        at += length + 12
    stream = iter(zlib.decompress(data))
    rows, above = [], [0] * size * (width + 1)
    for _ in range(height):
        kind, row = next(stream), [0] * size
        for i in range(size * width):
            guess = predict(kind, row[i], above[i + size], above[i])
            row.append((next(stream) + guess) % 256)
        rows.append([row[i:i + size] for i in range(size, len(row), size)])
        above = row
    return rows[::-1]


field, bar = [
    decode(base64.b64decode(
        image.get("{http://www.w3.org/1999/xlink}href").split(",")[1]))
    for image in ElementTree.parse(sys.argv[1]).findall(".//{*}image")[:2]]
for point in sys.argv[2:]:
    s, t = map(float, point.split(","))
    pixel = field[int(t * len(field))][int(s * len(field[0]))]
    same = [k for k, row in enumerate(bar) if row[0][:3] == pixel[:3]]
    print("blank" if pixel[3:] == [0] else same[len(same) // 2] / (len(bar) - 1))
