//! Data as it is written. Names are not looked up yet, since a model may be loaded after a formula.

mod builtins;
mod declarations;
mod expressions;
mod lexer;
mod quotation;
mod reader;
mod scope;
mod tree;

pub(crate) use builtins::{Builtin, Numbers};
pub(crate) use declarations::{ModelText, read_declarations};
pub(crate) use expressions::read_expression;
pub(crate) use lexer::{Host, Lexer, Token};
pub(crate) use quotation::Quotation;
pub(crate) use reader::Reader;
pub(crate) use scope::{Reach, Scope};
pub(crate) use tree::{
    Binder, DataVariableId, Declaration, ExpressionId, Extent, Form, NameId, Syntax, SyntaxMark,
    WrittenSort, WrittenSortId,
};
