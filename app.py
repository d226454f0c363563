"""The dashboard as a WSGI application, `app:server`. Run this file to serve it."""

from components.cli import main
from components.server import create_app

app = create_app()
server = app.server

if __name__ == "__main__":
    main(obj=app)
