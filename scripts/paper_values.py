"""Whether ``auto`` reaches what local branching and VNS branching found in five hours, and when.

    python -m scripts.paper_values DATA/mip

The target is the better of the two papers' values, allowing for their rounding. A run ends when it is reached.
"""

from scripts.running import folder_parser, print_row, read_index, run_solve

PAPERS = ("locbra_5h", "vnsbra_5h")
ROUNDING = 0.005


def main() -> None:
    parser = folder_parser(__doc__)
    parser.add_argument("--time-limit", type=float, default=60.0)
    given = parser.parse_args()

    index = read_index(given.folder)
    values = {
        name: min(float(row[paper]) for paper in PAPERS) for name, row in index.items() if row[PAPERS[0]]
    }
    reached = 0
    print_row("model", "the papers", "auto", "reached after")
    for name, value in values.items():
        target = value + ROUNDING
        options = f"--time-limit {given.time_limit} --threads 2 --target={target}"
        result = run_solve(given.folder / f"{name}.mps.gz", options)
        is_reached = result["objective"] is not None and result["objective"] <= target
        reached += is_reached
        print_row(
            name, f"{value}", f"{result['objective']}", f"{result['seconds']:.1f} s" if is_reached else ""
        )
    print(f"{reached} of {len(values)} reached")


if __name__ == "__main__":
    main()
