"""Times a whole run of the bundled example, with the kernels compiled."""

from measure import timed_run

if __name__ == "__main__":
    timed_run()
    summary = timed_run()
    print(f"{summary['wall_seconds']:.1f} s, ${summary['civil']['cost']:,.0f} civil cost")
