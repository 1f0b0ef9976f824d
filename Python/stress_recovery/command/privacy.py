"""The names of a scan's folders and files often hold the patient's, so they reach no output."""
import argparse
import os
import re

# On Windows the library's messages mix both kinds, and Python's double the backslash.
SEPARATOR = r"[/\\]+" if os.name == "nt" else "/"


def without_paths(text: str, options: argparse.Namespace) -> str:
    """For a scan whose files were opened by their absolute paths."""
    scan = options.inputs[0].absolute()
    folder = scan.parent if scan.is_file() else None
    for path, word in ((options.mask_file, "the mask file"), (scan, "the scan"), (folder, "the scan")):
        if path and path.absolute().name:
            named = SEPARATOR.join(map(re.escape, str(path.absolute()).split(os.sep)))
            text = re.sub(rf"{named}({SEPARATOR}[^:]*(?=: )|{SEPARATOR}\S*)?", word, text)
    return text
