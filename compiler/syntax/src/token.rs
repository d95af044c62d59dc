//! The tokens of EXPRESS.

use std::fmt;

use crate::Name;

/// Declares an enum of fixed spellings.
macro_rules! spellings {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $text:literal)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        // As wide as a name, so that a token is two whole words. Those are passed in registers, where
        // a byte beside a pointer is pieced together in memory.
        #[repr(usize)]
        pub enum $name {
            $(#[doc = concat!("`", $text, "`")] $variant,)*
        }

        impl $name {
            /// Every one of them.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The spelling, in upper case.
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.as_str())
            }
        }
    };
}

spellings! {
    /// The reserved words other than built-in functions and procedures.
    Keyword {
        Abstract "ABSTRACT" Aggregate "AGGREGATE" Alias "ALIAS" And "AND" AndOr "ANDOR" Array "ARRAY"
        As "AS" Bag "BAG" BasedOn "BASED_ON" Begin "BEGIN" Binary "BINARY" Boolean "BOOLEAN" By "BY"
        Case "CASE" Constant "CONSTANT" ConstE "CONST_E" Derive "DERIVE" Div "DIV" Else "ELSE" End "END"
        EndAlias "END_ALIAS" EndCase "END_CASE" EndConstant "END_CONSTANT" EndEntity "END_ENTITY"
        EndFunction "END_FUNCTION" EndIf "END_IF" EndLocal "END_LOCAL" EndProcedure "END_PROCEDURE"
        EndRepeat "END_REPEAT" EndRule "END_RULE" EndSchema "END_SCHEMA"
        EndSubtypeConstraint "END_SUBTYPE_CONSTRAINT" EndType "END_TYPE" Entity "ENTITY"
        Enumeration "ENUMERATION" Escape "ESCAPE" Extensible "EXTENSIBLE" False "FALSE" Fixed "FIXED"
        For "FOR" From "FROM" Function "FUNCTION" Generic "GENERIC" GenericEntity "GENERIC_ENTITY" If "IF"
        In "IN" Integer "INTEGER" Inverse "INVERSE" Like "LIKE" List "LIST" Local "LOCAL" Logical "LOGICAL"
        Mod "MOD" Not "NOT" Number "NUMBER" Of "OF" OneOf "ONEOF" Optional "OPTIONAL" Or "OR"
        Otherwise "OTHERWISE" Pi "PI" Procedure "PROCEDURE" Query "QUERY" Real "REAL" Reference "REFERENCE"
        Renamed "RENAMED" Repeat "REPEAT" Return "RETURN" Rule "RULE" Schema "SCHEMA" Select "SELECT"
        SelfValue "SELF" Set "SET" Skip "SKIP" String "STRING" Subtype "SUBTYPE"
        SubtypeConstraint "SUBTYPE_CONSTRAINT" Supertype "SUPERTYPE" Then "THEN" To "TO"
        TotalOver "TOTAL_OVER" True "TRUE" Type "TYPE" Unique "UNIQUE" Unknown "UNKNOWN" Until "UNTIL"
        Use "USE" Var "VAR" Where "WHERE" While "WHILE" With "WITH" Xor "XOR"
    }
}

impl Keyword {
    /// Whether edition 1 left this word free for names.
    pub fn is_new_in_edition_2(self) -> bool {
        use Keyword::*;
        matches!(
            self,
            BasedOn
                | EndSubtypeConstraint
                | Extensible
                | GenericEntity
                | Renamed
                | SubtypeConstraint
                | TotalOver
                | With
        )
    }
}

spellings! {
    /// The built-in functions (clause 15).
    BuiltinFunction {
        Abs "ABS" Acos "ACOS" Asin "ASIN" Atan "ATAN" Blength "BLENGTH" Cos "COS" Exists "EXISTS" Exp "EXP"
        Format "FORMAT" HiBound "HIBOUND" HiIndex "HIINDEX" Length "LENGTH" LoBound "LOBOUND" Log "LOG"
        Log2 "LOG2" Log10 "LOG10" LoIndex "LOINDEX" Nvl "NVL" Odd "ODD" RolesOf "ROLESOF" Sin "SIN"
        SizeOf "SIZEOF" Sqrt "SQRT" Tan "TAN" TypeOf "TYPEOF" UsedIn "USEDIN" Value "VALUE"
        ValueIn "VALUE_IN" ValueUnique "VALUE_UNIQUE"
    }
}

spellings! {
    /// The built-in procedures (clause 16).
    BuiltinProcedure { Insert "INSERT" Remove "REMOVE" }
}

spellings! {
    /// Punctuation and the operators that are not words.
    Symbol {
        Semicolon ";" Colon ":" Comma "," Dot "." Backslash "\\" Question "?" Bar "|" DoubleBar "||"
        OpenParen "(" CloseParen ")" OpenBracket "[" CloseBracket "]" OpenBrace "{" CloseBrace "}"
        Plus "+" Minus "-" Star "*" DoubleStar "**" Slash "/" Assign ":=" Equal "=" NotEqual "<>" Less "<"
        Greater ">" LessOrEqual "<=" GreaterOrEqual ">=" Same ":=:" NotSame ":<>:" DrawnFrom "<*"
    }
}

/// A token. The text of a literal stays in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// A name.
    Name(Name),
    /// A reserved word.
    Keyword(Keyword),
    /// The name of a built-in function.
    Function(BuiltinFunction),
    /// The name of a built-in procedure.
    Procedure(BuiltinProcedure),
    /// Punctuation or an operator.
    Symbol(Symbol),
    /// `7`
    Integer,
    /// `2.5E-4`
    Real,
    /// `'text'`
    String,
    /// `"00000041"`
    EncodedString,
    /// `%0110`
    Binary,
    /// Text that is no token, which the lexer has reported.
    Invalid,
}

/// The edition of ISO 10303-11 whose reserved words apply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Edition {
    /// 1994
    First,
    /// 2004
    #[default]
    Second,
}
