"""Checks that IfcOpenShell reads the same values from an IFC4 file and from its migration to IFC4X3.

Usage: python compare_with_ifcopenshell.py OLD.ifc NEW.ifc
"""

import sys

import ifcopenshell

WRAPPER = "IfcPresentationStyleAssignment"
RENAMED = [("IfcProperty", "Description"), ("IfcClassification", "Location")]


def plain(value):
    if isinstance(value, tuple):
        return [inner for item in value for inner in unwrapped(item)]
    if isinstance(value, ifcopenshell.entity_instance):
        return value.id() or (value.is_a(), plain(value.wrappedValue))
    return value


def unwrapped(item):
    is_wrapper = isinstance(item, ifcopenshell.entity_instance) and item.is_a(WRAPPER)
    return plain(item.Styles) if is_wrapper else [plain(item)]


def main():
    old, new = (ifcopenshell.open(path) for path in sys.argv[1:3])
    assert new.schema_identifier == "IFC4X3_ADD2"
    kept = [instance for instance in old if not instance.is_a(WRAPPER)]
    assert len(kept) == len(list(new))
    count = 0
    for before in kept:
        after = new.by_id(before.id())
        assert after.is_a() == before.is_a()
        values = after.get_info()
        for name, value in before.get_info().items():
            if name in ("id", "type"):
                continue
            is_renamed = any(before.is_a(entity) and name == it for entity, it in RENAMED)
            found = values["Specification" if is_renamed else name]
            assert plain(found) == plain(value), (before, after, name)
            count += 1
    print(f"{count} values of {len(kept)} instances are the same")


if __name__ == "__main__":
    main()
