#!/usr/bin/env python3
"""Holds the exact math library to mpmath.

With a command, runs random calls through it and reports each wrong answer:
    reference.py --calls 3000 -- target/release/bc-native
Without one, prints the calls and their true values as a file of test cases.
"""

import argparse
import random
import subprocess
import sys

import mpmath
from mpmath import mp, mpf

FUNCTIONS = {"s": mpmath.sin, "c": mpmath.cos, "a": mpmath.atan, "l": mpmath.log, "e": mpmath.exp}
NAMES = "scalej"

# Far more digits than any argument, any result and any nearness to a boundary made below.
mp.dps = 900


def truncated(value, scale):
    """A value as GNU bc prints it at a scale."""
    digits = int(abs(value) * 10**scale)
    if digits == 0:
        return "0"
    text = str(digits).zfill(scale)
    if scale:
        text = f"{text[:-scale]}.{text[-scale:]}"
    return "-" + text if value < 0 else text


def function(name, order):
    return FUNCTIONS.get(name) or (lambda x: mpmath.besselj(order, x))


def ordinary(rng, name, _order, _scale):
    places = rng.randint(0, 8)
    limit = rng.choice([1, 10, 10, 100] if name in "ej" else [1, 10, 10, 1000, 10**6])
    sign = 1 if name == "l" else rng.choice([1, -1])
    return truncated(sign * (rng.randint(1, limit * 10**places) + mpf(0.5)) / 10**places, places)


def beside_boundary(rng, name, order, scale):
    """An argument whose result is within 10^-5 to 10^-40 of a unit from a truncation boundary."""
    f = function(name, order)
    while True:
        start = mpf(rng.uniform(0.1, 9))
        with mp.workdps(scale + 70):
            target = mpf(truncated(f(start), scale))
            if abs(target) == 1 or target == 0:
                continue
            try:
                root = mpmath.findroot(lambda x: f(x) - target, (start, start + 0.001))
            except (ValueError, ZeroDivisionError):
                continue
        if mpmath.im(root) == 0 and 0 < root < 50:
            places = scale + rng.randint(5, 40)
            return truncated(root + rng.choice([0, 1]) * mpf(10) ** -places, places)


def extreme(rng, name, _order, _scale):
    """A tiny argument, a huge one, or one beside 1."""
    sign = "" if name == "l" else rng.choice(["", "-"])
    zeros, digits = "0" * rng.randint(1, 60), str(rng.randint(1, 9999))
    huge = str(rng.randint(100, 400)) if name in "ej" else digits + zeros
    return sign + rng.choice([f".{zeros}{digits}", f"1.{zeros}{digits}", huge])


def calls(rng, kind, count, max_scale):
    for index in range(count):
        name, order, scale = NAMES[index % 6], rng.randint(-3, 8), rng.randint(1, max_scale)
        x = kind(rng, name, order, scale)
        arguments = f"{order},{x}" if name == "j" else x
        yield f"scale={scale}; {name}({arguments})", truncated(function(name, order)(mpf(x)), scale)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--calls", type=int, default=60, help="ordinary calls; a fifth as many of each other kind")
    parser.add_argument("--max-scale", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("command", nargs="*")
    options = parser.parse_args()
    rng = random.Random(options.seed)
    flags = ["-l", "-L"]
    if not options.command:
        print(f"# True values from mpmath, truncated: tests/library/reference.py {' '.join(sys.argv[1:])}")
    failures = 0
    for title, kind, count in [
        ("ordinary arguments", ordinary, options.calls),
        ("results beside a truncation boundary", beside_boundary, options.calls // 5),
        ("tiny and huge arguments", extreme, options.calls // 5),
    ]:
        lines, values = zip(*calls(rng, kind, count, options.max_scale))
        program = "\n".join(lines) + "\n"
        if not options.command:
            output = "\n".join(values)
            print(f"\n[[case]]\nname = \"{title}\"\nargs = {flags}".replace("'", '"'))
            print(f"input = '''\n{program}'''\noutput = '''\n{output}\n'''")
            continue
        command = [*options.command, "--dialect", "gnu", *flags]
        answers = subprocess.run(command, input=program, stdout=subprocess.PIPE, text=True, check=True).stdout.split()
        wrong = [row for row in zip(lines, values, answers) if row[1] != row[2]]
        for line, value, answer in wrong:
            print(f"{line}\n  true {value}\n  got  {answer}")
        right = min(len(answers), count) - len(wrong)
        print(f"{title}: {right} of {count} right")
        failures += count - right
    sys.exit(failures != 0)


if __name__ == "__main__":
    main()
