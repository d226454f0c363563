"""What the user is told when a job ends without its result."""

from ..tasks import Json

DIED: Json = {"error": "The job ended unexpectedly. Please try again."}
FULL: Json = {"error": "The server has too many jobs waiting. Please try again in a minute."}
OUT_OF_REACH: Json = {"error": "The server cannot run jobs just now. Please try again in a minute."}
NO_ROOM: Json = {
    "error": "The server has no room left for this job. Please try again later, or tell whoever runs it."
}
NO_WORKER: Json = {"error": "No worker is running to take the job. Please tell whoever runs the server."}


def overdue(seconds: float) -> Json:
    return {
        "error": f"The job was stopped at this server's limit of {seconds:g} s. Try a smaller one, or the shell."
    }
