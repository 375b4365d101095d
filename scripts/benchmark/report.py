"""Tables in Markdown, and the plot."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from runs import Run, percentile

OURS, THEIRS = "#2458c6", "#9c5500"


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:.{3 if seconds * scale < 999.5 else 4}g} {unit}"


def table(titles: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(titles, *rows, strict=True)]
    lines = [titles, ["-" * width for width in widths], *rows]
    return "".join(f"| {' | '.join(map(str.ljust, line, widths))} |\n" for line in lines)


@dataclass
class Curve:
    """Cost against length."""

    name: str
    lengths: list[int]
    runs: list[Run]


@dataclass
class Point:
    """Accuracy against speed."""

    parser: str
    speed: float
    """Words in a second of processor time."""
    score: float | None
    """LAS, for a parser that gives Universal Dependencies."""
    setting: str = ""


@dataclass
class Report:
    runs: list[tuple[str, str, Run]] = field(default_factory=list)
    targets: list[list[str]] = field(default_factory=list)
    curves: list[Curve] = field(default_factory=list)
    growth: list[list[str]] = field(default_factory=list)
    points: dict[str, list[Point]] = field(default_factory=dict)

    def add(self, work: str, parser: str, run: Run) -> Run:
        self.runs.append((work, parser, run))
        return run

    def target(self, work: str, wanted: str, measured: str, met: bool) -> None:
        self.targets.append([work, wanted, measured, "yes" if met else "NO"])

    def unmeasured(self, work: str, why: str) -> None:
        self.targets.append([work, "", f"not measured: {why}", ""])

    def time_target(self, work: str, most: float, seconds: float) -> None:
        self.target(work, f"at most {duration(most)}", duration(seconds), seconds <= most)

    def ratio_target(self, work: str, ratio: float, least: float = 0, most: float = 0) -> None:
        wanted = f"at least {least:g} times" if least else f"at most {most:g} times"
        self.target(work, wanted, f"{ratio:.3g} times", ratio >= least if least else ratio <= most)

    def text(self) -> str:
        times = ["Work", "Parser", "Median", "99%", "Worst", "An utterance"]
        work = ["Items", "Unifications", "Peak MB", "Parsed", "Inexact"]
        growth = ["Input", "Tokens", "Longest", "Peak MB", "Time", "Items", "Memory", "Inexact"]
        points = [point_row(work, it) for work, points in self.points.items() for it in points]
        sections = [
            ("Accuracy and speed", ["Work", "Parser", "LAS", "Words a second", "A word"], points),
            ("For each token", times + work, [row(*entry) for entry in self.runs]),
            ("Growth, with the exponents of time, items and memory", growth, self.growth),
            ("Targets", ["Work", "Target", "Measured", "Met"], self.targets),
        ]
        return "\n".join(f"## {name}\n\n{table(top, rows)}" for name, top, rows in sections if rows)

    def plot(self, path: Path) -> None:
        height = 0.3 * len(self.runs) + 1
        figure = Figure(figsize=(10, height + 4 * bool(self.curves)), layout="constrained")
        grid = figure.add_gridspec(2, height_ratios=[height, 4 if self.curves else 0.01])
        if self.runs:
            self._plot_tokens(figure.add_subfigure(grid[0]).subplots())
        if self.curves:
            self._plot_growth(*figure.add_subfigure(grid[1]).subplots(1, 2))
        figure.savefig(path)

    def plot_points(self, path: Path) -> None:
        figure = Figure(figsize=(8, 4 * len(self.points)), layout="constrained")
        panels = figure.subplots(len(self.points), squeeze=False)[:, 0]
        for axes, (work, points) in zip(panels, self.points.items(), strict=True):
            axes.set(title=work, xscale="log", xlabel="words a second, on one core", ylabel="LAS")
            plot_accuracy(axes, points)
        figure.savefig(path)

    def _plot_tokens(self, axes: Axes) -> None:
        for place, (_, parser, run) in enumerate(self.runs):
            colour = OURS if parser.startswith("Conjoin") else THEIRS
            median, high, worst = (1000 * percentile(run.tokens, it) for it in (50, 99, 100))
            axes.plot([median, worst], [place] * 2, color=colour, linewidth=1)
            axes.plot([median, high], [place] * 2, color=colour, linewidth=4, alpha=0.5)
            axes.plot(median, place, "o", color=colour)
        axes.set_yticks(range(len(self.runs)), [f"{work}: {who}" for work, who, _ in self.runs])
        axes.invert_yaxis()
        axes.set(xscale="log", xlabel="ms a token: median, 99th percentile, worst")
        axes.grid(axis="x", alpha=0.3)

    def _plot_growth(self, time: Axes, memory: Axes) -> None:
        for curve in self.curves:
            time.plot(
                curve.lengths, [1000 * run.total for run in curve.runs], ".-", label=curve.name
            )
            memory.plot(curve.lengths, [run.peak_bytes / 1e6 for run in curve.runs], ".-")
        for axes, label in (time, "ms an utterance"), (memory, "peak MB"):
            axes.set(xscale="log", yscale="log", xlabel="tokens", ylabel=label)
            axes.grid(alpha=0.3)
        time.legend(fontsize="small")


def plot_accuracy(axes: Axes, points: list[Point]) -> None:
    ours = sorted((it.score or 0, it.speed) for it in points if it.parser == "Conjoin")
    axes.plot([it[1] for it in ours], [it[0] for it in ours], color=OURS, linewidth=1)
    floor = min(it.score for it in points if it.score is not None) - 2
    for point in points:
        colour = OURS if point.parser == "Conjoin" else THEIRS
        place, label = (point.speed, point.score or floor), point.setting or point.parser
        if point.score is None:
            axes.axvline(point.speed, color=colour, linewidth=1, linestyle=":")
            label += "\n(no LAS)"
        axes.plot(*place, "^" if point.score is None else "o", color=colour)
        axes.annotate(label, place, (5, 4), textcoords="offset points", color=colour, size="small")
    axes.margins(0.15)
    axes.grid(alpha=0.3)


def point_row(work: str, point: Point) -> list[str]:
    parser = ", ".join(filter(None, [point.parser, point.setting]))
    score = "" if point.score is None else f"{point.score:.1f}"
    return [work, parser, score, f"{point.speed:,.0f}", duration(1 / point.speed)]


def row(work: str, parser: str, run: Run) -> list[str]:
    def each(total: int | None) -> str:
        return "" if total is None else f"{total / len(run.tokens):,.0f}"

    return [
        work,
        parser,
        *(duration(percentile(run.tokens, it)) for it in (50, 99, 100)),
        duration(run.total / len(run.utterances)),
        each(run.items),
        each(run.unifications),
        f"{run.peak_bytes / 1e6:.0f}",
        f"{run.parsed}/{len(run.utterances)}",
        "" if run.inexact is None else str(run.inexact),
    ]
