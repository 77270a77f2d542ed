"""What stands already."""

from pathlib import Path

from pydantic import Field

from ..section import Amount, Count, Price, Section


class ExistingSettings(Section):
    source: Path | None = Field(default=None, examples=["fibre.geojson"])
    """Fibre that can be leased: lines, each with its strands and lease_per_m."""
    layer: str | None = Field(default=None, examples=["spans"])
    """Which layer to read, where that file has several layers of lines."""
    crs: str | None = Field(default=None, examples=["EPSG:3400"])
    """The coordinate system of a file of fibre, access points, shelters or hubs that names none."""
    strands: Count = 24
    """The strands that can be leased on a line that does not say. Our planning assumption."""
    lease_per_m: Price = 5
    """The whole price of leasing a metre of a line that does not say, for all its strands. Our planning assumption."""
    lease_per_m_year: Price | None = Field(default=None, examples=[0.3])
    """The price of a metre a year, in its place. All leases are then paid by the year, and the total counts their
    present value."""
    access: Path | None = Field(default=None, examples=["handholes.csv"])
    """A table or a layer of the points at which leased fibre can be joined, besides its ends. Without it, anywhere."""
    access_cost: Amount = 0
    """The price of each place where leased fibre is joined."""
    shelters: Path | None = Field(default=None, examples=["shelters.csv"])
    """A table or a layer of shelters that stand already, and so cost nothing to build."""

    hubs: Path | None = Field(default=None, examples=["pops.csv"])
    """A table or a layer of points that are connected already, such as an operator's points of presence. Each is a
    hub whose shelter is free."""
