"""Measure Conjoin beside its peers, and print tables in Markdown and a plot."""

import argparse
import os
import platform
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import command
import growth
import library
import released
import treebanks
from report import Report
from runs import ROOT, Bench, Unsound, build

import templates

PARTS = {
    "train-udpipe": treebanks.train_udpipe,
    "ewt-dev": treebanks.ewt,
    "atis-dev": treebanks.atis,
    "speech": treebanks.speech,
    "live": treebanks.live,
    "csli": command.csli,
    "templates": templates.templates,
    "start": command.start,
    "released": released.released,
    "deltas": command.deltas,
    "round-trip": command.round_trip,
    "cores": command.cores,
    "xtag": library.xtag,
    "prefixes": library.prefixes,
    "home": library.home,
    "context-free": library.context_free,
    "length": growth.length,
    "lexicon": growth.lexicon,
}
MOST_BYTES = 4 << 30
SELF_CONTAINED = {"context-free", "length", "lexicon"}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/benchmark/run", description=__doc__)
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; by default all")
    add("--data", type=Path, default=ROOT.parent / "shared", help="holds the suites and other data")
    add("--output", type=Path, required=True, help="the folder for report.md and the plots")
    add("--repeats", type=int, default=3, help="passes of each parser; the least time counts")
    add("--profile", default="release", help="Cargo's profile")
    add("--built", nargs="+", help="conjoin to use, not to build; then bench, for `xtag` and on")
    add("--sample", type=int, metavar="N", help="take about N sentences of each treebank or suite")
    add("--udpipe", type=Path, metavar="MODEL", help="UDPipe's model; by default in the output")
    add("--released", type=Path, metavar="CONJOIN", help="an earlier release, for `released`")
    options = parser.parse_args()
    options.parts = options.parts or list(PARTS)
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}; the parts are {', '.join(PARTS)}")
    if options.repeats < 1 or (options.sample is not None and options.sample < 1):
        parser.error("--repeats and --sample must be at least 1")
    if set(options.parts) - SELF_CONTAINED and not (options.data / "suites").is_dir():
        parts = ", ".join(sorted(SELF_CONTAINED))
        parser.error(f"{options.data} has no suites; give --data, or run only {parts}")
    return options


def processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = (line.partition(": ")[2] for line in lines if line.startswith("model name"))
    return f"{next(names, platform.machine())}, {len(os.sched_getaffinity(0))} cores"


def main() -> None:
    options, report, loads = arguments(), Report(), []
    built = dict(zip(("conjoin", "bench"), options.built or (), strict=False))
    executables, failed = built or build(options.profile), []
    options.output.mkdir(parents=True, exist_ok=True)
    # A parser that runs away must fail its part, not take the machine with it.
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(
            executables,
            options.data.resolve(),
            Path(scratch),
            options.repeats,
            options.sample,
            options.udpipe or options.output / "english.udpipe",
            options.released,
        )
        for part in options.parts:
            print(f"measuring {part}", file=sys.stderr)
            try:
                PARTS[part](bench, report)
            except (subprocess.SubprocessError, Unsound) as error:
                print(f"{part}: {error}", file=sys.stderr)
                failed.append(part)
            loads.append(os.getloadavg()[0])
    origin = "executables as given" if built else f"profile {options.profile}"
    origin += f"; samples of about {options.sample} sentences" if options.sample else ""
    text = (
        f"{processor()}; load {min(loads):.1f} to {max(loads):.1f}; {origin}. "
        f"Each time is the least of {options.repeats} passes, each in a new process.\n\n"
        f"{report.text()}"
    )
    (options.output / "report.md").write_text(text)
    print(text)
    if report.runs or report.curves:
        report.plot(options.output / "plot.svg")
        print(f"The plot is {options.output.resolve() / 'plot.svg'}")
    if report.points:
        report.plot_points(options.output / "accuracy.svg")
        print(f"Accuracy against speed is {options.output.resolve() / 'accuracy.svg'}")
    if failed:
        sys.exit(f"these parts failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
