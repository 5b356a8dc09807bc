"""The part of XPath with which XDMF files refer to their own elements."""

import re
from xml.etree.ElementTree import Element

_STEP = re.compile(r"(//?)([\w*]+)((?:\[[^\]]*\])*)")


def select(root: Element, pointer: str) -> list[Element]:
    """The elements at a path, an xpointer(path) or an element(/1/2). A ValueError if none is."""
    path = pointer.strip()
    if found := re.fullmatch(r"xpointer\((.*)\)", path, re.DOTALL):
        path = found[1]
    elif found := re.fullmatch(r"element\((.*)\)", path):
        path = re.sub(r"\d+", r"*[\g<0>]", found[1])
    document = Element("document")
    document.append(root)
    elements = [] if _STEP.sub("", path) or not path else [document]
    for slashes, tag, conditions in _STEP.findall(path):
        if slashes == "//":
            elements = [below for element in elements for below in element.iter()]
        elements = [child for parent in elements for child in _children(parent, tag, conditions)]
    if not elements:
        raise ValueError(f"nothing is at {pointer}")
    return elements


def _children(parent: Element, tag: str, conditions: str) -> list[Element]:
    children = [child for child in parent if tag in ("*", child.tag)]
    for condition in re.findall(r"\[\s*(.*?)\s*\]", conditions):
        if condition.isdecimal():
            children = children[int(condition) - 1 : int(condition)]
        elif found := re.fullmatch(r"""@(\w+)\s*=\s*["']([^"']*)["']""", condition):
            children = [child for child in children if child.get(found[1]) == found[2]]
        else:
            tags = re.findall(r"self::(\w+)", condition)
            children = [child for child in children if child.tag in tags]
    return children
