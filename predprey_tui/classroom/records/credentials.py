"""The rules for names, class codes and PINs."""

import hashlib
import hmac
import re
import secrets
import unicodedata
from contextlib import suppress

from predprey_tui.support.errors import InputError

PLACEHOLDER = "NAME"
LONGEST_NAME = 32
SHORTEST_SECRET, LONGEST_SECRET = 4, 64

_NAME_PUNCTUATION = " .-_'"
_CODE_WORDS = "crab crow deer frog hare hawk kelp lynx mole moth newt pike seal swan vole wolf"
# None can be mistaken for another in print.
_CODE_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"
_ADDRESS = re.compile(r"\w[\w.+'-]{0,63}@\w[\w.-]{0,189}")
# About 20 ms, so that a class can join at once. It is stored with each hash, and may be raised.
_SCRYPT_COST = 2**13


def name_key(name: str) -> str:
    """What makes two names the same student."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def name_problem(name: str) -> str:
    """Why nobody can join under this name, or ""."""
    if name == PLACEHOLDER:
        return f"Connect again, with your own name in place of {PLACEHOLDER}."
    allowed = all(
        unicodedata.category(char)[0] in "LMN" or char in _NAME_PUNCTUATION for char in name
    )
    if allowed and name[:1].isalnum() and len(name) <= LONGEST_NAME:
        return ""
    return (
        f"A name starts with a letter or digit, and has up to {LONGEST_NAME} letters, digits,\n"
        "dots and dashes. Connect again with one such as ada.l before the @."
    )


def is_address(name: str) -> bool:
    """Whether it could be an e-mail address, which only a listed student joins by."""
    return bool(_ADDRESS.fullmatch(name))


def new_personal_code() -> str:
    """One of 8e11. It starts with a letter, so that no spreadsheet takes it for a date."""
    letters = [secrets.choice(_CODE_LETTERS) for _ in range(8)]
    return f"p{''.join(letters[:4])}-{''.join(letters[4:])}"


def new_code() -> str:
    word = secrets.choice(_CODE_WORDS.split())
    return f"{word}-{secrets.randbelow(1000):03}-{secrets.randbelow(1000):03}"


def checked_code(code: str) -> str:
    code = code.strip()
    if not code.isprintable() or not 0 < len(code) <= LONGEST_SECRET:
        raise InputError(f"A class code is 1 to {LONGEST_SECRET} characters that can be typed.")
    return code


def is_code(typed: str, code: str) -> bool:
    """It is copied from a board, so letter case does not count."""
    return hmac.compare_digest(name_key(typed).encode(), name_key(code).encode())


def pin_problem(pin: str, code: str) -> str:
    if not SHORTEST_SECRET <= len(pin) <= LONGEST_SECRET:
        return f"A PIN has {SHORTEST_SECRET} to {LONGEST_SECRET} digits or letters."
    # SSH clients and servers disagree on how to send other characters in a password.
    if not (pin.isascii() and pin.isprintable()):
        return "Use digits, or letters without accents."
    if is_code(pin, code):
        return "Everyone knows the class code. Pick something else."
    return ""


def hash_pin(pin: str) -> str:
    salt = secrets.token_hex(16)
    return f"scrypt:{_SCRYPT_COST}:{salt}:{_digest(pin, salt, _SCRYPT_COST)}"


def is_pin(typed: str, stored: str) -> bool:
    match stored.split(":"):
        case ["scrypt", cost, salt, digest]:
            # A hash that is damaged matches nothing.
            with suppress(ValueError, TypeError):
                return hmac.compare_digest(_digest(typed, salt, int(cost)), digest)
    return False


def _digest(pin: str, salt: str, cost: int) -> str:
    return hashlib.scrypt(pin.encode(), salt=bytes.fromhex(salt), n=cost, r=8, p=1, dklen=32).hex()
