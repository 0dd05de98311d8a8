"""What the Python checks share."""

import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILT = ROOT / "target/debug"


def run(
    *command: str | Path, statuses: tuple[int, ...] = (0,), given: bytes | None = None
) -> subprocess.CompletedProcess[bytes]:
    done = subprocess.run(command, input=given, capture_output=True)
    assert done.returncode in statuses, (str(command)[:500], done.returncode, done.stderr.decode()[:2000])
    return done


def tei_fs(*arguments: str | Path, statuses: tuple[int, ...] = (0,), given: bytes | None = None) -> bytes:
    """What the built command prints on standard output."""
    return run(BUILT / "tei-fs", *arguments, statuses=statuses, given=given).stdout


def validate_conllu(text: bytes, level: int) -> None:
    """Fails unless the official validator of Universal Dependencies accepts the text at this level."""
    done = run(sys.executable, "-m", "udtools.cli", "--lang", "ud", "--level", str(level), given=text)
    assert b"*** PASSED ***" in done.stdout + done.stderr, done


def empty_folder(name: str) -> Path:
    """A folder under target/, which stays there to be looked at."""
    folder = ROOT / "target" / name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder
