"""Whether ``auto`` reaches what local branching and VNS branching found in five hours, and when.

    python -m scripts.paper_values DATA/mip

The target is the better of the two papers' values, allowing for their rounding. A run ends when it is reached.
"""

from pathlib import Path

from scripts.running import folder_parser, print_row, read_index, run_solve

PAPERS = ("locbra_5h", "vnsbra_5h")
ROUNDING = 0.005


def main() -> None:
    parser = folder_parser(__doc__)
    parser.add_argument("--time-limit", type=float, default=60.0)
    parser.add_argument("--also", nargs=2, action="append", default=[], metavar=("FILE", "VALUE"))
    given = parser.parse_args()

    index = read_index(given.folder)
    values = {
        given.folder / f"{name}.mps.gz": min(float(row[paper]) for paper in PAPERS)
        for name, row in index.items()
        if row[PAPERS[0]]
    }
    values |= {Path(file): float(value) for file, value in given.also}
    reached = 0
    print_row("model", "the papers", "auto", "reached after")
    for file, value in values.items():
        target = value + ROUNDING
        options = f"--time-limit {given.time_limit} --threads 2 --target={target}"
        result = run_solve(file, options)
        is_reached = result["objective"] is not None and result["objective"] <= target
        reached += is_reached
        print_row(
            file.name.partition(".")[0],
            f"{value}",
            f"{result['objective']}",
            f"{result['seconds']:.1f} s" if is_reached else "",
        )
    print(f"{reached} of {len(values)} reached")


if __name__ == "__main__":
    main()
