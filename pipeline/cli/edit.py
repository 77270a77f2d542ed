"""fibreplan edit"""

import gc
import threading
import webbrowser
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from ..support.report import Report


def edit(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A folder that `run` wrote.")],
    port: Annotated[int, typer.Option(min=0, max=65535, show_default=False, help="By default, any that is free.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Correct a design on its map, in the browser."""
    from ..editor.server import Server
    from ..editor.session import Session

    with closing(Server(port)) as server:
        with Report().stage("open", f"Opening {folder}"):
            session = Session(folder)
        gc.freeze()  # the roads and the libraries stay, and need not be searched for garbage during each edit
        with closing(session):
            print(
                f"The editor is at {server.address}\nPress Ctrl-C to end it. Edits are kept, saved or not.", flush=True
            )
            if not no_browser:
                threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
            server.serve(session)
    if not session.history.current.is_same(session.history.saved):
        print(f"The latest edits are not yet in the files of {folder}. Edit it again, and press Save.")
