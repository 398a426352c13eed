"""The document's XMP metadata, as a set of properties."""

from __future__ import annotations

from collections.abc import Callable
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import pikepdf

from redactlint.pdf.streams import read_stream

_PREFIXES = {
    "x": "adobe:ns:meta/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "dc": "http://purl.org/dc/elements/1.1/",
    "pdfaid": "http://www.aiim.org/pdfa/ns/id/",
    "pdfuaid": "http://www.aiim.org/pdfua/ns/id/",
    "pdfaExtension": "http://www.aiim.org/pdfa/ns/extension/",
    **{
        f"pdfa{part.title()}": f"http://www.aiim.org/pdfa/ns/{part}#"
        for part in ("schema", "property", "type", "field")
    },
}
_RDF = "{" + _PREFIXES["rdf"] + "}"


def qualified(name: str) -> str:
    """`dc:title` as ElementTree spells it. `pdfaid:` gives the start of every name in that namespace."""
    prefix, local = name.split(":")
    return f"{{{_PREFIXES[prefix]}}}{local}"


CLAIMS = (qualified("pdfaid:"), qualified("pdfuaid:"))  # the namespaces in which a file claims to be PDF/A or PDF/UA


def properties(pdf: pikepdf.Pdf) -> list[Element] | None:
    """Each top-level property as an element, however it was written. None if the packet cannot be parsed."""
    stream = pdf.Root.get("/Metadata")
    if not isinstance(stream, pikepdf.Stream):
        return []
    try:
        root = ElementTree.fromstring(read_stream(stream).strip(b"\0 \t\r\n"))
    except (ElementTree.ParseError, ValueError, LookupError):
        return None
    found = []
    for description in (each for rdf in root.iter(f"{_RDF}RDF") for each in rdf):
        for key, value in description.attrib.items():
            if not key.startswith(_RDF) and key.startswith("{"):
                found.append(Element(key))
                found[-1].text = value
        found += description
    return found


def keep_only(pdf: pikepdf.Pdf, wanted: Callable[[str], bool]) -> None:
    """Write a fresh packet with the properties whose names are wanted. If none is, just remove the old packet."""
    kept = [element for element in properties(pdf) or () if wanted(element.tag)]
    if "/Metadata" in pdf.Root:
        del pdf.Root["/Metadata"]
    if not kept:
        return
    for prefix, uri in _PREFIXES.items():  # PDF/A requires exactly these prefixes
        ElementTree.register_namespace(prefix, uri)
    root = Element(qualified("x:xmpmeta"))
    description = ElementTree.SubElement(ElementTree.SubElement(root, f"{_RDF}RDF"), f"{_RDF}Description")
    description.set(f"{_RDF}about", "")
    description.extend(kept)
    body = ElementTree.tostring(root, encoding="unicode")
    packet = f'<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>{body}<?xpacket end="w"?>'
    pdf.Root.Metadata = pdf.make_stream(packet.encode(), Type=pikepdf.Name.Metadata, Subtype=pikepdf.Name.XML)


def claims_pdfa_1(pdf: pikepdf.Pdf) -> bool:
    return any((each.tag, each.text) == (qualified("pdfaid:part"), "1") for each in properties(pdf) or ())
