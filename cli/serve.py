"""linktarget serve and linktarget manage: the only commands that start Django."""

import ipaddress
import os
import signal
import socket
import sys
from pathlib import Path
from typing import Annotated

import typer

from cli.common import quoted_for_shell
from linktarget.engine.errors import InputError

_DATA_FOLDER = Path("linktarget-data")
_THREADS = 8


def _is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        message = f"Cannot listen on {host}, port {port} ({error.strerror})."
        raise InputError(f"{message} Choose another --host or --port.") from None


def serve(
    demo: Annotated[
        bool, typer.Option("--demo", help="Load the examples and offer one-click sign-in.")
    ] = False,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 8000,
    data: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The folder for the database and the secret key."),
    ] = None,
) -> None:
    """Migrate the database and serve the web app."""
    if demo and not _is_loopback(host):
        message = "Demo mode lets anyone sign in, so it listens on loopback only."
        raise InputError(f"{message} Use 127.0.0.1, or leave out --demo.", "--host")
    listener = _listen(host, port)
    is_every_address = host in ("0.0.0.0", "::")
    shown_host = socket.gethostname() if is_every_address else f"[{host}]" if ":" in host else host
    address = f"http://{shown_host}:{listener.getsockname()[1]}"

    default_folder = _DATA_FOLDER / "demo" if demo else _DATA_FOLDER
    folder = data or Path(os.environ.get("LINKTARGET_DATA") or default_folder)
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        message = f"Cannot make the data folder ({error.strerror}). Choose another --data."
        raise InputError(message, str(folder)) from None
    os.environ["LINKTARGET_DATA"] = str(folder)
    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    if demo or not os.environ.get("LINKTARGET_URL"):
        os.environ["LINKTARGET_URL"] = address

    _prepare(demo, folder)
    _serve_until_stopped(listener, address)


def _prepare(demo: bool, folder: Path) -> None:
    import django
    from django.conf import settings
    from django.core.management import call_command
    from django.db import DatabaseError, connection

    django.setup()
    settings.DEMO = demo
    try:
        call_command("migrate", verbosity=0, skip_checks=True)
    except DatabaseError as error:
        reason = str(error).splitlines()[0]
        message = f"Cannot use the database ({reason}). Check --data or DATABASE_URL."
        raise InputError(message) from None

    from accounts.setup import needs_administrator, new_setup_link
    from upkeep.demo_data import load_demo

    if demo:
        load_demo()
    elif needs_administrator():
        option = "" if folder == _DATA_FOLDER else f" --data {quoted_for_shell(str(folder))}"
        print("There is no account yet. Set up the first administrator at this one-time link:")
        print(f"    {new_setup_link()}")
        print("Or, in another terminal:")
        print(f"    linktarget manage{option} createsuperuser")
    connection.close()


def _serve_until_stopped(listener: socket.socket, address: str) -> None:
    from waitress.server import create_server

    from config.wsgi import application
    from runs.threads import drop_pending

    # Django reads a proxy's headers itself, and only where it is told to trust them.
    server = create_server(
        application, sockets=[listener], threads=_THREADS, clear_untrusted_proxy_headers=False
    )
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    print(f"linktarget is at {address}/ (Ctrl+C stops it)", flush=True)
    try:
        server.run()
    finally:
        drop_pending()


def manage(
    context: typer.Context,
    data: Annotated[Path | None, typer.Option(metavar="DIR")] = None,
) -> None:
    """Run a Django management command.

    --data DIR picks the data folder, as for serve.
    """
    from django.core.management import execute_from_command_line

    if data is not None:
        os.environ["LINKTARGET_DATA"] = str(data)
    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    sys.argv = ["linktarget manage", *context.args]
    execute_from_command_line(sys.argv)
