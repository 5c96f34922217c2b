"""Start the app on this computer, and keep it to this computer."""

import socket
import webbrowser
from contextlib import nullcontext
from importlib.util import find_spec
from typing import Any

from selective_eb.errors import InputError
from selective_eb_tools.app.sources import MOST_BYTES, TOO_LARGE
from selective_eb_tools.cli.console import tell

_LOOPBACK = "127.0.0.1"


def launch(port: int, open_browser: bool) -> int:
    """Serve the page until the user stops the program, and return the exit status."""
    if find_spec("shiny") is None:
        raise InputError(
            "The app needs the package shiny, which is not installed. In the project's folder, "
            'run `pip install ".[app]"` or `make app`.'
        )
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError:
        raise InputError(
            f"The port {port} is in use, or not allowed. Choose another, or leave out --port."
        ) from None

    import uvicorn
    from shiny import App

    from selective_eb_tools.app.layout import page
    from selective_eb_tools.app.server import server
    from selective_eb_tools.app.work import warm_up

    warm_up()
    config = uvicorn.Config(
        guarded(App(page, server)),
        log_level="error",
        ws_max_size=4 * MOST_BYTES,  # so that too long a text gets our message
        ws_ping_interval=None,  # decoding a large file could look like a lost connection
    )
    address = f"http://{_LOOPBACK}:{listener.getsockname()[1]}/"
    print(address, flush=True)
    tell("The app is at that address. Keep this window open while you work; Ctrl-C stops it.")
    if open_browser:
        webbrowser.open_new_tab(address)
    web_server = uvicorn.Server(config)
    # Our own handlers stay in charge. uvicorn's would wait for the page and its computations.
    web_server.capture_signals = nullcontext  # type: ignore[assignment]
    web_server.run([listener])
    return 0


def guarded(app: Any) -> Any:
    """Wrap a web application so that it refuses other sites, and uploads above the limit."""
    from starlette.datastructures import Headers
    from starlette.responses import PlainTextResponse

    async def guard(scope: Any, receive: Any, send: Any) -> None:
        if scope["type"] == "lifespan":
            return await app(scope, receive, send)
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        # Any site that is open in the browser can send requests to this computer.
        is_local = host.partition(":")[0] in (_LOOPBACK, "localhost")
        is_ours = is_local and headers.get("origin", f"http://{host}") == f"http://{host}"
        size = headers.get("content-length", "0")
        if not is_ours and scope["type"] == "websocket":
            return await send({"type": "websocket.close"})
        respond = app
        if not is_ours:
            respond = PlainTextResponse("This app serves only its own page.", 403)
        elif int(size) > MOST_BYTES or "transfer-encoding" in headers:
            respond = PlainTextResponse(TOO_LARGE, 413)
        return await respond(scope, receive, send)

    return guard
