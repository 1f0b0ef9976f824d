"""The names of a scan's folders and files often hold the patient's, so they reach no output."""
import argparse
import re


def without_paths(text: str, options: argparse.Namespace) -> str:
    """For a scan whose files were opened by their absolute paths."""
    scan = options.inputs[0].absolute()
    folder = scan.parent if scan.is_file() else None
    for path, word in ((options.mask_file, "the mask file"), (scan, "the scan"), (folder, "the scan")):
        if path and path.absolute().name:
            text = re.sub(re.escape(str(path.absolute())) + r"(/[^:]*(?=: )|/\S*)?", word, text)
    return text
