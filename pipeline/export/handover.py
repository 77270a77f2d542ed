"""The files that a design is handed over in, beside its records."""

from pathlib import Path

from ..model.finished import Finished
from .bill import workbook_bytes
from .crs import in_crs
from .gis import write_geopackage, write_shapefiles
from .kml import kml_text
from .ofds import ofds_text
from .records import layers_of
from .symbols import symbols_of


def write_handover(design: Finished, folder: Path) -> None:
    """Write the GeoPackage, the Shapefiles, the KML, the OFDS file and the workbook."""
    layers = in_crs(layers_of(design), design.config.output.crs)
    symbols = symbols_of(design)
    write_geopackage(layers, symbols, design.summary().get("attribution") or "", folder / "design.gpkg")
    if design.config.output.shapefiles:
        write_shapefiles(layers, symbols, folder / "shapefiles")
    (folder / "design.kml").write_text(kml_text(design, symbols), encoding="utf-8")
    (folder / "ofds.json").write_text(ofds_text(design), encoding="utf-8")
    (folder / "bill_of_materials.xlsx").write_bytes(workbook_bytes(design))
