"""What the built tools say of their own options."""
import re

from support import ROOT, run

TOOLS = sorted(path.stem for path in (ROOT / "tools").glob("*.cpp"))


def split_option(text):
    """The spellings and the choices in a heading such as "--band, -b N" or "--mode a|b"."""
    words = text.replace(",", " ").replace(" | ", "|").split()
    return (tuple(word for word in words if word.startswith("-")),
            tuple(choice for word in words if re.fullmatch(r"[\w-]+(\|[\w-]+)+", word)
                  for choice in word.split("|")))


def options_of(tool):
    """The choices of each option in --help, by its spellings."""
    headings = re.findall(r"^  (--\S.*?)(?:  .*)?$", run(tool, "--help").stdout, re.MULTILINE)
    return dict(map(split_option, headings))
