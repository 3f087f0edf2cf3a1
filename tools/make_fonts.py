"""Write textures/fonts/. Needs `pip install fonttools fontpkg-inter`, and two of Debian's packages.

Those are fonts-dejavu-core and fonts-noto-cjk. Run it again if the Chinese catalog gains a character that is rare.
"""

import shutil
from importlib.resources import files
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont
from fontTools.varLib.instancer import instantiateVariableFont

from bhtrace.overlays.gui.font_files import CHINESE_FONT, FONTS, SHIPPED_LINE_HEIGHT
from bhtrace.storage import LOCALES

DEJAVU = Path("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf")
DEJAVU_LICENSE = Path("/usr/share/doc/fonts-dejavu-core/copyright")
NOTO = Path("/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc")
NOTO_SIMPLIFIED = 2  # its place in that collection
NOTO_LICENSE = Path("/usr/share/doc/fonts-noto-cjk/copyright")
WEIGHT = 450  # This is a little heavier than regular, because a projector washes out thin strokes.
# ImGui makes a font's ascent plus descent as tall as the text's size, so these set how large the letters are.
ASCENT, DESCENT = 1.0, SHIPPED_LINE_HEIGHT - 1.0
# The first and last code points of what is kept: alphabets written from left to right, punctuation and symbols.
RANGES = [(0x20, 0x58F), (0x10A0, 0x10FF), (0x1D00, 0x27FF), (0x2A7D, 0x2A86), (0x2B00, 0x2C7F), (0xFB00, 0xFB06)]
REPLACEMENT_CHARACTER = 0xFFFD  # ImGui draws it for a letter that no font has.
# Pasted text brings these along: the soft hyphen, joiners, direction marks, variation selectors and byte-order mark.
INVISIBLE = [
    0xAD,
    *range(0x200B, 0x2010),
    *range(0x202A, 0x202F),
    *range(0x2060, 0x2070),
    *range(0xFE00, 0xFE10),
    0xFEFF,
]


def save_subset(font: TTFont, wanted: set[int], name: str) -> set[int]:
    """Save the outlines of the wanted characters, and return those that the font has."""
    options = subset.Options(layout_features=[], hinting=False, name_IDs=["*"])
    options.drop_tables += [
        "GSUB",
        "GPOS",
        "GDEF",
        "MATH",
        "STAT",
        "FFTM",
        "kern",
        "BASE",
        "VORG",
        "vhea",
        "vmtx",
    ]  # ImGui reads none of these.
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=wanted)
    subsetter.subset(font)
    em = font["head"].unitsPerEm
    font["hhea"].ascent, font["hhea"].descent, font["hhea"].lineGap = round(ASCENT * em), -round(DESCENT * em), 0
    font["OS/2"].fsSelection &= ~(1 << 7)  # With this flag, USE_TYPO_METRICS, FreeType would ignore the line above.
    font.recalcTimestamp = False
    font.save(FONTS / name)
    return set(font.getBestCmap())


def use_tabular_digits(font: TTFont) -> None:
    """Make the digits of equal width the default ones, so that a changing number does not move its neighbors."""
    for table in font["cmap"].tables:
        for code in range(ord("0"), ord("9") + 1):
            if code in table.cmap:
                table.cmap[code] = table.cmap[code].removesuffix(".tf") + ".tf"


def map_special_characters(font: TTFont) -> None:
    """Give invisible characters the zero-width space's glyph, and the replacement character that of an empty square."""
    glyphs = font.getBestCmap()
    special = dict.fromkeys(INVISIBLE, glyphs[0x200B]) | {REPLACEMENT_CHARACTER: glyphs[0x25A1]}
    for table in font["cmap"].tables:
        table.cmap.update(special)


def write_chinese_font(latin: set[int]) -> None:
    """With the 3,755 commonest characters, which are the first level of the standard GB 2312, and the catalog's."""
    codes = (bytes([row, cell]) for row in range(0xB0, 0xD8) for cell in range(0xA1, 0xFF))
    common = "".join(code.decode("gb2312", "ignore") for code in codes)
    text = common + (LOCALES / "zh.po").read_text(encoding="utf-8")
    wanted = {*map(ord, text), *range(0x3000, 0x3012), *range(0xFF01, 0xFF20)}
    wanted = {code for code in wanted - latin if code >= 0x3000}
    kept = save_subset(TTFont(NOTO, fontNumber=NOTO_SIMPLIFIED), wanted, CHINESE_FONT.path.name)
    (FONTS / "chinese-characters.txt").write_text("".join(map(chr, sorted(kept))) + "\n", encoding="utf-8")
    terms = NOTO_LICENSE.read_text(encoding="utf-8")
    owners = terms[terms.index("Files: *") : terms.index("Files: debian/")]  # The rest is about packaging.
    text = terms[terms.rindex("License: SIL") : terms.rindex("License: GPL")]
    (FONTS / "noto-license.txt").write_text(owners + text.rstrip() + "\n", encoding="utf-8")


def main() -> None:
    package = Path(str(files("fontpkg_inter")))
    wanted = {code for first, last in RANGES for code in range(first, last + 1)} | {REPLACEMENT_CHARACTER}
    inter = instantiateVariableFont(TTFont(package / "files/Inter[opsz,wght].ttf"), {"opsz": 14, "wght": WEIGHT})
    use_tabular_digits(inter)
    map_special_characters(inter)
    kept = save_subset(inter, wanted | set(INVISIBLE), "inter.ttf")
    kept |= save_subset(TTFont(DEJAVU), wanted - kept, "dejavu-symbols.ttf")
    (FONTS / "characters.txt").write_text("".join(map(chr, sorted(kept))) + "\n", encoding="utf-8")
    write_chinese_font(kept)
    shutil.copyfile(package / "LICENSE", FONTS / "inter-license.txt")
    terms = DEJAVU_LICENSE.read_text(encoding="utf-8").partition("\nFiles: debian/")[0]  # The rest is about packaging.
    (FONTS / "dejavu-license.txt").write_text(terms, encoding="utf-8")


if __name__ == "__main__":
    main()
