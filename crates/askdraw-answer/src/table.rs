//! Markdown tables, whose header says what each column holds.

use crate::token::Token;

pub(crate) type Cells<'a> = Vec<&'a [Token<'a>]>;

/// The cells of the table line that starts at `at`, and its length in tokens.
pub(crate) fn line<'a>(tokens: &'a [Token<'a>], at: usize) -> Option<(Cells<'a>, usize)> {
    if at > 0 && !tokens[at - 1].is_mark("\n") {
        return None;
    }
    let line = crate::token::lines(&tokens[at..]).next()?;
    let inner = if line.first()?.is_mark("|") { &line[1..] } else { line };
    let cells: Cells = inner.split(|token| token.is_mark("|")).collect();
    // "L0: 0 | L1: 1" only has bars between its entries.
    let has_entry = !line[0].is_mark("|") && cells[0].len() > 2 && cells[0].iter().any(|token| token.is_mark(":-"));
    (cells.len() > 1 && !has_entry).then_some((cells, line.len()))
}

pub(crate) fn is_header(cells: &Cells) -> bool {
    let mut tokens = cells.iter().copied().flatten();
    !tokens.clone().any(Token::is_number) && tokens.any(Token::is_any_word)
}
