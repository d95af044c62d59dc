//! The codes of semantic errors and of lints.

expressc_syntax::codes! {
    UNKNOWN_NAME = error("E0201");
    UNKNOWN_SCHEMA = error("E0202");
    DUPLICATE_NAME = error("E0203");
    NOT_EXPORTED = error("E0204");
    NOT_INTERFACEABLE = error("E0205");
    INTERFACE_CLASH = error("E0206");
    WRONG_KIND = error("E0207");
    UNKNOWN_ATTRIBUTE = error("E0208");
    AMBIGUOUS_NAME = error("E0209");
    UNKNOWN_ITEM = error("E0210");
    SELF_OUTSIDE = error("E0211");
    UNKNOWN_LABEL = error("E0212");

    SUPERTYPE_CYCLE = error("E0301");
    NOT_A_SUBTYPE = error("E0302");
    NOT_A_SUPERTYPE = error("E0303");
    INHERITED_NAME = error("E0304");
    NOT_A_SPECIALISATION = error("E0305");
    CHANGED_ATTRIBUTE_KIND = error("E0306");
    INVALID_INVERSE = error("E0307");

    DEFINITION_CYCLE = error("E0401");
    INVALID_BASE = error("E0402");
    NOT_AN_ENTITY_ITEM = error("E0403");
    NO_ITEMS = error("E0404");
    TYPE_NOT_ALLOWED = error("E0405");
    INVALID_BOUNDS = error("E0406");

    TYPE_MISMATCH = error("E0501");
    INVALID_OPERANDS = error("E0502");
    ARGUMENT_COUNT = error("E0503");
    INVALID_QUALIFIER = error("E0504");
    NOT_ASSIGNABLE = error("E0505");
    MISPLACED_STATEMENT = error("E0506");

    DEAD_TYPE_STRING = lint("W0101", "dead-type-string");
    UNINSTANTIABLE = lint("W0102", "uninstantiable-entity");
    REPEATED_INTERFACE = lint("W0103", "repeated-interface");
    REPEATED_ITEM = lint("W0104", "repeated-item");
    DANGLING_TAG = lint("W0105", "dangling-remark-tag");
    UNUSED_VARIABLE = lint("W0106", "unused-variable");
    NAME_CLASH = lint("W0107", "name-clash");
    OUTSIDE_DOMAIN = lint("W0108", "outside-domain");
    NARROW_INVERSE = lint("W0109", "narrow-inverse");
    UNRELATED_TYPES = lint("W0110", "unrelated-types");
    CONSTANT_RULE = lint("W0111", "constant-rule");
    UNLISTED_FUNCTION = lint("W0113", "unlisted-function");
    MISSING_PARENTHESES = lint("W0114", "missing-parentheses");
    COMMA_FOR_COLON = lint("W0115", "comma-for-colon");
    MISSING_RETURN = lint("W0116", "missing-return");
    DEAD_QUALIFIER = lint("W0118", "dead-qualifier");
    DEAD_TYPE_TEST = lint("W0119", "dead-type-test");
    UNUSED_LOOP_VARIABLE = lint("W0120", "unused-loop-variable");
    RULE_AS_ATTRIBUTE = lint("W0121", "rule-as-attribute");
    ALWAYS_EXISTS = lint("W0122", "always-exists");
    SELF_COMPARISON = lint("W0123", "self-comparison");
    REDUNDANT_INTERFACE = opt_in_lint("W0201", "redundant-interface");
    HOUSE_STYLE = opt_in_lint("W0202", "house-style");
}
