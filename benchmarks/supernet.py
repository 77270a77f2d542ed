"""Whole runs on Alberta's highways: plain, and with 27 backbone communities and fibre to lease."""

from measure import data_folder, header, row, timed_run

if __name__ == "__main__":
    data = data_folder(__doc__)
    inputs = ["--roads", data / "alberta/highways.geojson", "--communities", data / "alberta/communities.csv"]
    supernet = [
        "--set",
        "communities.backbone_count=27",
        "--set",
        f"existing.source={data}/gis/canada_bell_spans.geojson",
    ]
    timed_run()  # compiles the kernels
    header("Case", "Connected", "Leased, km", "Civil, $M", "Gap", "Total, $M", "Whole run, s")
    for name, settings in (("Plain", []), ("Tiers and leases", supernet)):
        run = timed_run(*inputs, "--hub", "Edmonton", *settings)
        row(
            name,
            run["communities"]["connected"],
            f"{run.get('lease', {'km': 0})['km']:,.0f}",
            f"{run['civil']['cost'] / 1e6:.2f}",
            f"{run['civil']['gap']:.1%}",
            f"{run['cost']['total'] / 1e6:.2f}",
            f"{run['wall_seconds']:.0f}",
        )
