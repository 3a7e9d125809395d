"""Feeds XML to a reader piece by piece, so that neither the text nor a tree is held in memory."""

import re
from collections.abc import Callable, Iterator
from xml.parsers import expat

from mpigraph.formats.attributed.network import DEEPEST, TOO_DEEP, ParsedNetwork
from mpigraph.formats.listing import Request
from mpigraph.formats.text.encodings import as_utf8
from mpigraph.formats.text.preview import LONGEST_UNUSED_FIELD, TOO_LONG, Text

Attributes = dict[str, str]
Closer = Callable[[], None] | None
_RECORD_END = re.compile(rb"</(?:node|edge)>|/>(?=\s*<(?:node|edge) )")
_BAD_TOKEN = expat.errors.codes[expat.errors.XML_ERROR_INVALID_TOKEN]


class XmlReader:
    """A subclass has a method `open_TAG(attributes)` for each element that it reads. Namespaces play no part.

    The method returns what to call at the element's end, if anything. Any other element is skipped whole.
    """

    def __init__(self, text: Text, request: Request, title: str) -> None:
        self.network = ParsedNetwork(text, request, title)
        self._text, self._encoding = text, request.options.encoding
        self._parser = expat.ParserCreate("utf-8")
        self._openers: dict[str, Callable[[Attributes], Closer] | None] = {}
        self._closers: list[Closer] = []
        self._skipped = 0  # open elements
        self._pieces: list[str] = []
        self._closed = 0  # elements so far
        self._first_line = text.line
        self._parsed = 0  # bytes
        self.owners: list[tuple[str, int]] = []  # the open graphs, nodes and edges, with their numbers

    def parse(self) -> None:
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        try:
            for piece in self._read():
                self._feed(piece)
                unparsed = self._parsed - parser.CurrentByteIndex  # an open tag, which each piece rereads
                if max(unparsed, sum(map(len, self._pieces))) > LONGEST_UNUSED_FIELD:
                    raise self._text.error(TOO_LONG, self.line)
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            advice = "; if it is not UTF-8, name its --encoding" * (error.code == _BAD_TOKEN)
            raise self.network.invalid(expat.ErrorString(error.code) + advice, self.line) from None

    def read_run(self, piece: bytes, start: int) -> int:
        """Read any whole elements that need no parser, from just after another. Returns where they end."""
        return start

    @property
    def line(self) -> int:
        return self._first_line + self._parser.CurrentLineNumber - 1

    def required(self, attributes: Attributes, name: str) -> str:
        if name not in attributes:
            raise self.network.invalid(f"an element lacks its {name}", self.line)
        return attributes[name]

    def enter(self, kind: str, number: int) -> Callable[[], None]:
        """The closer of an element that owns the attributes inside it."""
        self.owners.append((kind, number))
        return self._leave

    def _leave(self) -> None:
        self.owners.pop()

    def skip(self) -> None:
        """Pass over the content of the element that is being opened."""
        self._skipped = 1

    def collect(self, receive: Callable[[str], None]) -> Callable[[], None]:
        """The closer of an element whose text goes to `receive`."""
        self._pieces = []
        self._parser.CharacterDataHandler = self._pieces.append

        def close() -> None:
            self._parser.CharacterDataHandler = None
            receive("".join(self._pieces))
            self._pieces = []

        return close

    def _feed(self, piece: bytes) -> None:
        parse = self._parser.Parse
        self._parsed += len(piece)
        if found := _RECORD_END.search(piece):
            parse(piece[: found.start()], False)
            closed, end = self._closed, found.end()
            parse(found[0], False)
            if self._closed == closed + 1:  # or it stood in a comment, or in what is skipped
                end = self.read_run(piece, end)
                self._first_line += piece.count(b"\n", found.end(), end)
                self._parsed -= end - found.end()
            piece = piece[end:]
        parse(piece, False)

    def _start(self, tag: str, attributes: Attributes) -> None:
        if self._skipped:
            self._skipped += 1
        else:
            if tag not in self._openers:
                self._openers[tag] = getattr(self, f"open_{tag.rpartition(':')[2]}", None)
            if (opener := self._openers[tag]) is None:
                self._skipped = 1
            else:
                closer = opener(attributes)
                if not self._skipped:
                    self._closers.append(closer)
        if self._skipped + len(self._closers) > DEEPEST:
            raise self._text.error(TOO_DEEP, self.line)

    def _end(self, tag: str) -> None:
        if self._skipped:
            self._skipped -= 1
        else:
            self._closed += 1
            if closer := self._closers.pop():
                closer()

    def _refuse_entity(self, name: str, *_: object) -> None:
        cause = f"it has the XML entity {name!r}; these can expand without bound, and are refused"
        raise self._text.error(cause, self.line)

    def _read(self) -> Iterator[bytes]:
        text = self._text
        data = text.data[text.start :].removeprefix(b"\xef\xbb\xbf")
        declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", data)
        if declared and not self._encoding and not declared[1].lower().startswith(b"utf"):
            data = as_utf8(text.name, data, declared[1].decode())
        start = data.lstrip()
        self._first_line += data.count(b"\n", 0, len(data) - len(start))
        yield start
        while text.rest and (piece := text.rest.read(1 << 17)):
            yield piece
