//! Help for the common syntax errors, most of which are habits from other languages.

use super::syntax_error::SyntaxError;
use crate::Keyword::*;
use crate::Symbol::*;
use crate::Token::{self, Keyword, Symbol};
use crate::lexer::BOUNDS;

impl SyntaxError<'_> {
    pub(super) fn advice(&self) -> Option<&'static str> {
        let previous = self.previous().map(|lexeme| lexeme.token);
        let found = self.found?.token;
        self.on_statements(previous, found)
            .or_else(|| self.on_expressions(previous, found))
            .or_else(|| self.on_declarations(previous, found))
            .or_else(|| self.on_types(previous, found))
    }

    fn on_statements(&self, previous: Option<Token>, found: Token) -> Option<&'static str> {
        let expects = |terminal| self.expected.has(terminal);
        let follows = |word: &str| {
            self.previous().is_some_and(|previous| self.text(previous).eq_ignore_ascii_case(word))
        };
        Some(match found {
            _ if self.is_in_endless_locals() => "a LOCAL block ends with `END_LOCAL;`",
            _ if ["ELSIF", "ELSEIF", "ELIF"].into_iter().any(follows) => {
                "write `ELSE IF`, and give each IF its own `END_IF;`"
            }
            _ if previous == Some(Keyword(Return)) => "the value of RETURN goes in parentheses",
            Symbol(Equal) if expects(":=") => "assignment is written `:=`",
            Symbol(Colon) if expects(":=") && expects("(") => {
                "variables are declared in a LOCAL block"
            }
            Symbol(Slash) if matches!(self.next(), Some(Symbol(Slash | Star | DoubleStar))) => {
                "a remark is written `-- …` or `(* … *)`"
            }
            Keyword(Else) if expects("OTHERWISE") => "the last arm of a CASE is `OTHERWISE :`",
            Keyword(While | For) if expects("ESCAPE") => {
                "a loop is `REPEAT i := 1 TO n;` or `REPEAT WHILE condition;`, up to `END_REPEAT;`"
            }
            Keyword(Local | Constant) if expects("ESCAPE") => {
                "an algorithm has one CONSTANT block, then one LOCAL block, then its statements"
            }
            Keyword(EndRule) if expects("WHERE") => "a rule ends with a WHERE clause",
            Keyword(Else | EndIf | EndRepeat | EndFunction | End)
                if expects("ESCAPE") && self.unclosed().is_none() =>
            {
                "a block needs at least one statement; a lone `;` will do"
            }
            Token::Function(_) if expects("ESCAPE") => {
                "a function cannot be called as a statement; assign its result"
            }
            _ => return None,
        })
    }

    fn on_expressions(&self, previous: Option<Token>, found: Token) -> Option<&'static str> {
        let expects = |terminal| self.expected.has(terminal);
        let follows_operand = expects("XOR");
        Some(match found {
            Symbol(Equal) if previous == Some(Symbol(Equal)) => "equality is written with one `=`",
            Symbol(Greater | GreaterOrEqual) if expects("<") => {
                "an interval runs upwards and takes only `<` and `<=`"
            }
            Symbol(Equal | NotEqual | Less | Greater | LessOrEqual | GreaterOrEqual)
            | Symbol(Same | NotSame)
            | Keyword(In | Like)
                if follows_operand =>
            {
                "comparisons do not chain, and AND and OR bind tighter: \
                 put each comparison in parentheses"
            }
            Symbol(DoubleStar) if follows_operand => "`**` does not chain: add parentheses",
            Symbol(Dot) if previous == Some(Token::Real) => BOUNDS,
            Symbol(Star) if self.next() == Some(Symbol(CloseBracket)) => BOUNDS,
            Symbol(Dot | Backslash | OpenBracket) if follows_operand => {
                "only a name, SELF or a call can be qualified"
            }
            Keyword(Not) | Symbol(Minus) if expects("integer") => {
                "an operand takes one sign or NOT: add parentheses"
            }
            Token::Procedure(_) if expects("integer") => {
                "INSERT and REMOVE are statements: they change their list and have no value"
            }
            _ => return None,
        })
    }

    fn on_declarations(&self, previous: Option<Token>, found: Token) -> Option<&'static str> {
        let expects = |terminal| self.expected.has(terminal);
        let opener = self.piece[0].token;
        let in_header =
            !self.piece[..self.index].iter().any(|lexeme| lexeme.token == Symbol(Semicolon));
        let in_signature = in_header && matches!(opener, Keyword(Function | Procedure));
        Some(match found {
            Keyword(Derive | Inverse | Unique) if expects("END_ENTITY") => {
                "the clauses of an entity come in the order DERIVE, INVERSE, UNIQUE, WHERE, \
                 each once"
            }
            Keyword(Subtype | Supertype | Abstract) if expects("END_ENTITY") => {
                "this belongs to the header, before its `;`"
            }
            Keyword(Supertype | Abstract) if expects(";") => {
                "ABSTRACT and SUPERTYPE come before SUBTYPE OF"
            }
            Keyword(Abstract | TotalOver) if expects("END_SUBTYPE_CONSTRAINT") => {
                "the order is ABSTRACT SUPERTYPE, TOTAL_OVER, then one expression"
            }
            Keyword(Or | Xor) | Symbol(Comma) if in_header && opener == Keyword(Entity) => {
                "subtypes are joined with `ONEOF (a, b)`, AND or ANDOR"
            }
            Symbol(Assign) if opener == Keyword(Entity) && expects(";") => {
                "an explicit attribute has no default; a computed one stands under DERIVE"
            }
            Keyword(Renamed) => {
                "only a redeclaration is renamed: `SELF\\supertype.old RENAMED new`"
            }
            Keyword(Var) if in_header => "only a procedure has VAR parameters",
            Keyword(Var) => "variables are declared in a LOCAL block",
            Keyword(Rule) => "a rule stands only at the top level of a schema",
            Symbol(CloseParen) if in_signature && previous == Some(Symbol(OpenParen)) => {
                "without parameters, leave the parentheses out"
            }
            Symbol(Comma) if in_signature => "parameters of different types are separated by `;`",
            _ => return None,
        })
    }

    fn on_types(&self, previous: Option<Token>, found: Token) -> Option<&'static str> {
        let expects_type = self.expected.has("BOOLEAN");
        Some(match found {
            Keyword(Select) if previous == Some(Keyword(GenericEntity)) => {
                "write `EXTENSIBLE GENERIC_ENTITY SELECT`"
            }
            Keyword(Select | Enumeration | Extensible) if expects_type => {
                "declare it as a TYPE of its own, and name that here"
            }
            Keyword(Unique) if expects_type => "only a LIST or an ARRAY takes UNIQUE",
            Keyword(Optional) if expects_type => {
                "only an explicit attribute or the elements of an ARRAY can be OPTIONAL"
            }
            Keyword(Array | Bag | List | Set) if self.is_in_select() => {
                "a select lists only names; declare a TYPE for the aggregate and list that"
            }
            _ => return None,
        })
    }
}
