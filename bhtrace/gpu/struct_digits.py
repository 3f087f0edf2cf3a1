"""Whether the members of a fragment shader's structs keep 32 bits.

Some Adreno drivers are reported to hold them in 16, although the shader asks for high precision. The full picture then
loses most of its stars and blurs the sky, by too little to show in a tiny test picture. The basic one hardly changes.
"""

from bhtrace.gpu.device import Device

_LAST_DIGITS = 0.25  # of a step of 1/1024, which is all that a half float has between 1 and 2


def structs_keep_digits(device: Device) -> bool:
    with device.active():
        program, target = (
            device.program("common/screen.vert", "doctor/struct_digits.frag"),
            device.target((1, 1), "rgba8"),
        )
        device.draw(program, target, {"number": 1 + _LAST_DIGITS / 1024})
        *digits, drawn = device.read(target)[0, 0] / 255
    # A draw that was left out, as the benchmarks leave them, says nothing about structs.
    return drawn < 1 or all(abs(each - _LAST_DIGITS) < 0.02 for each in digits)
