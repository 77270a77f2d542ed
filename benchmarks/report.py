"""Times the report. With --picture FILE in place of DATA, draws the manual's picture of the example's."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pypdfium2
from measure import data_folder, flags, header, inputs, row, timed_run
from PIL import Image

EARNING = flags({"business.revenue_per_person": 6})
_SCALE = 1.1
_GAP = 10


def timed_report(folder: Path) -> tuple[float, float]:
    """Give the seconds and the gigabytes."""
    started = time.perf_counter()
    command = [sys.executable, "-c", "from fibreplan.pipeline.cli import main; main()", "report", folder]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit(f"The report of {folder} failed.")
    return time.perf_counter() - started, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9


def measured(region: str, *arguments: object) -> None:
    with tempfile.TemporaryDirectory() as folder:
        timed_run(*arguments, *EARNING, out=Path(folder))
        seconds, gigabytes = timed_report(Path(folder))
        pdf = Path(folder, "report.pdf").read_bytes()
    row(region, len(pypdfium2.PdfDocument(pdf)), f"{len(pdf) / 1e6:.1f}", f"{seconds:.0f}", f"{gigabytes:.1f}")


def draw_picture(path: Path) -> None:
    """Put the first page, the schematic and a route sheet side by side."""
    with tempfile.TemporaryDirectory() as folder:
        timed_run(*EARNING, *flags({"risk.outage_cost": 1}), out=Path(folder))
        timed_report(Path(folder))
        pdf = pypdfium2.PdfDocument(Path(folder, "report.pdf").read_bytes())
    sheet = next(page for page in pdf if "Sheet 9:" in page.get_textpage().get_text_range())
    pages = [page.render(scale=_SCALE).to_pil() for page in (pdf[0], pdf[2], sheet)]
    width, height = pages[0].size
    picture = Image.new("RGB", (len(pages) * (width + _GAP) + _GAP, height + 2 * _GAP), "#d5dae0")
    for number, page in enumerate(pages):
        picture.paste(page, (_GAP + number * (width + _GAP), _GAP))
    picture.quantize(128, Image.Quantize.FASTOCTREE).save(path, optimize=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--picture"]:
        draw_picture(Path(sys.argv[2]))
        sys.exit()
    data = data_folder(__doc__)
    header("Region", "Pages", "MB", "s", "GB")
    measured("The example")
    measured("Colorado", *inputs(data, "Colorado"))
    measured("The province", data.parent / "province/config.toml")
