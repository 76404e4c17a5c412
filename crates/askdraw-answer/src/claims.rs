//! Finds the numbers that a reply puts forward, and chooses the one that it stands by.

use std::ops::Range;

use nom::Parser;
use nom::branch::alt;

use crate::cues::{ALTERNATIVE, CONCLUSION, CORRECTION};
use crate::numeral::{closes_remark, hedge, in_column, is_working, with_thousands};
use crate::token::{Kind, Token, apply, line_end, lines, mark, mentions, skip, span, whole, word};
use crate::{Malformed, Reading, table};

/// Words after which a number is stated as a value.
const LINKS: &str = "is are was be equals equal get gets got give gives giving yields obtain makes make making total totals \
    totaling totalling sum answer boxed remains remain becomes have has found find count leaves leaving say reveals measure";
const FILLERS: &str = "exactly indeed therefore thus just only still simply about approximately actually then also \
    really a us me it now probably likely definitely again clearly either between but";
const PARTS: &str = "edges node nodes layer layers pair position positions each its";
/// What a single edge has too, so that "the maximum" or "so" before it does not name the result.
const MEASURES: &str = "edge length difference span layer position distance";
/// What is said of these is not the result, even beside "total".
const ASIDES: &str = "subtotal thought partial far average mean longest example earlier previous previously initially \
    originally possible candidate candidates checked compared non glance tempting naive naively";
/// After "would", these speak of another drawing than the one that was asked about.
const CHANGES: &str = "bring reduce drop lower increase raise change remove cut shorten eliminate fall rise";
const REASONS: &str = "since because";

/// How firmly a number is put forward.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    /// "Is it 20?"
    Asked,
    /// "It is 20."
    Plain,
    /// "12 + 8 = 20", or a number in bold.
    Marked,
    /// "The total is 20", or a number alone on its line.
    Named,
    /// "Final answer: 20", or a box.
    Declared,
}

#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub(crate) value: Result<i64, Malformed>,
    pub(crate) span: Range<usize>,
    pub(crate) rank: Rank,
    conditional: bool,
}

impl Claim {
    pub(crate) fn reading(self) -> Result<Reading<i64>, Malformed> {
        Ok(Reading::new(self.value?, self.span))
    }
}

/// How a shape speaks of its number.
pub(crate) struct Quantity {
    /// Words that name it before the number.
    pub(crate) names: &'static str,
    /// Whether the tokens after a number name it.
    pub(crate) is_unit: fn(&[Token]) -> bool,
    /// A phrase that stands for a number, at the start of the tokens: the number, and the phrase's length.
    pub(crate) phrase: fn(&[Token]) -> Option<(i64, usize)>,
}

/// What a sentence has said since its start or its last claim.
#[derive(Clone, Copy, Default)]
struct Subject {
    declared: bool,
    named: bool,
    /// "The maximum", "therefore": names the result unless a part of the graph is spoken of.
    weakly_named: bool,
    part: bool,
    measure: bool,
    /// Speaks of one edge or pair, written out.
    item: bool,
    aside: bool,
    /// "The first four", "note that": it gives way to any other result.
    minor: bool,
    /// The plus signs so far.
    terms: u8,
    conditional: bool,
    /// "Swapping them would leave 1."
    imagined: bool,
    alternative: bool,
    reason: bool,
    started: bool,
}

impl Subject {
    fn hear(&mut self, tokens: &[Token], at: usize, quantity: &Quantity) {
        let (token, rest) = (&tokens[at], &tokens[at..]);
        if token.is_word("answer boxed") || token.is_word("final") && mentions(&rest[..rest.len().min(2)], "result") {
            *self = Subject { declared: true, conditional: self.conditional, aside: self.aside, ..Subject::default() };
        }
        let counts_parts =
            apply((word("number total count"), skip(1, "of", ""), word("edges nodes layers pairs")), rest);
        if let Some((_, length)) = counts_parts {
            let length_follows = mentions(&rest[length..rest.len().min(length + 2)], "length lengths");
            let is_equated = self.named && mentions(&tokens[at.saturating_sub(4)..at], "equals equal is");
            self.aside |= !length_follows && !is_equated && !(quantity.is_unit)(&rest[length - 1..]);
        }
        self.named |=
            token.is_word(quantity.names) || apply((word("that which"), word("cross"), mark(":=|")), rest).is_some();
        self.weakly_named |=
            token.is_word("maximum max largest minimum result output reveals leaves") || token.is_word(CONCLUSION);
        self.part |= token.is_word(PARTS) || apply((word("edge"), whole), rest).is_some();
        self.measure |= token.is_word(MEASURES);
        self.item |= token.is_number() && apply((whole, mark("-→"), whole), rest).is_some();
        self.aside |= token.is_word(ASIDES) || apply((word("running"), word("total sum count tally")), rest).is_some();
        self.aside |= apply((word("common"), word("mistake error")), rest).is_some();
        let subset = apply((word("first last remaining other next"), whole), rest).is_some()
            || apply((word("first second third last"), word("group batch half")), rest).is_some()
            || !self.named && apply((word("layer"), whole), rest).is_some();
        self.minor = self.minor && !token.is_mark(",") || subset || token.is_word("note sanity");
        self.terms = self.terms.saturating_add(token.is_mark("+").into());
        let is_chain = (whole, mark("-"), whole, mark("-"), whole, mark("-=")).map(drop);
        if apply(alt((is_chain, (mark("|"), mark("+"), mark("|")).map(drop))), rest).is_some() {
            self.terms = self.terms.max(2);
        }
        self.conditional |= self.imagined && token.is_word(CHANGES);
        self.conditional |= token.is_word("swap swapping");
        self.imagined |= token.is_word("would could swap swapping");
        if self.conditional && token.is_mark(",") {
            (self.part, self.measure) = (false, false);
        }
        self.conditional |= token.is_word("if assuming unless otherwise") || !self.started && token.is_word("had were");
        self.alternative |= token.is_word(ALTERNATIVE);
        self.reason |= token.is_word(REASONS);
        self.aside &= apply((word("and"), word("found find not none no")), rest).is_none();
        if token.is_mark(",;") || token.is_word(CONCLUSION) {
            let new_subject = token.is_word(CONCLUSION) || rest.get(1).is_some_and(|next| next.is_word("the but"));
            self.declared &= !self.aside;
            self.aside &= self.named && !new_subject;
            if self.reason {
                *self = Subject { weakly_named: token.is_word(CONCLUSION), ..Subject::default() };
            }
        }
        self.started |= !token.is_word("just only exactly");
    }
}

/// The claim that the reply stands by: the last of the firmest, unless a later one corrects it.
pub(crate) fn choose(tokens: &[Token], quantity: &Quantity) -> Option<Claim> {
    let mut choice = Choice::default();
    let (mut subject, mut at) = (Subject::default(), 0);
    while let Some(token) = tokens.get(at) {
        if let Some(length) = bracket(tokens, at) {
            let is_binomial = at > 0 && tokens[at - 1].is_word("c");
            subject.item |=
                !is_binomial && apply((mark("(["), whole, mark(",-→"), whole, mark(")]")), &tokens[at..]).is_some();
            at += length;
            continue;
        }
        if let Some((cell, end)) = table::only_value(tokens, at, quantity.names) {
            let claim = Claim {
                value: cell.whole().ok_or(Malformed::NotWhole),
                span: cell.start..cell.end,
                rank: Rank::Named,
                conditional: false,
            };
            choice.offer(claim, Subject::default());
            at = end;
            continue;
        }
        choice.correcting |= token.is_word(CORRECTION);
        let found = if token.is_number() {
            number(tokens, at, subject, quantity)
        } else {
            phrase(tokens, at, subject, quantity)
        };
        if let Some((mut claim, length)) = found {
            // What seemed the total is only a term of this sum.
            if let Some(best) = choice.best.as_ref().filter(|best| subject.terms > 0 && is_term(best, &tokens[..at])) {
                claim.rank = claim.rank.max(best.rank.min(Rank::Named));
            }
            at += length;
            let is_denied = apply((skip(4, "", ".,-?"), word("no"), mark(",-:")), &tokens[at..]).is_some();
            if !(is_denied && subject.imagined) {
                choice.offer(claim, subject);
            }
            // "Total = 12 = 5 + 7" and "the total is 18, no, 20" keep their subject.
            if !tokens.get(at).is_some_and(|next| next.is_mark("=→")) {
                subject = Subject { item: subject.item, started: true, ..Subject::default() };
            }
            choice.correcting |= is_denied;
            continue;
        }
        if token.is_mark(".!?") || token.is_mark("\n") && !runs_on(tokens, at, subject) {
            subject = Subject::default();
        } else if !token.is_mark("\n") {
            subject.hear(tokens, at, quantity);
        }
        at += 1;
    }
    let breaks_off = tokens.last().is_some_and(|last| last.is_mark(",([+=-") || last.is_word("and of on the to with"));
    choice.best.filter(|best| best.rank >= Rank::Named || !breaks_off)
}

/// Whether the value of `claim` stands beside a plus sign in the line that `before` ends in.
fn is_term(claim: &Claim, before: &[Token]) -> bool {
    let line = lines(&before[before.len().saturating_sub(60)..]).next_back().unwrap_or_default();
    let is_added = |two: &[Token]| {
        two.iter().any(|t| t.is_mark("+")) && two.iter().any(|t| t.whole().map(Ok).as_ref() == Some(&claim.value))
    };
    line.windows(2).any(is_added)
}

#[derive(Default)]
struct Choice {
    best: Option<Claim>,
    correcting: bool,
}

impl Choice {
    fn offer(&mut self, mut claim: Claim, subject: Subject) {
        if let Some(best) = &self.best {
            let differs = best.value != claim.value;
            let both_plain = best.rank == Rank::Plain && claim.rank == Rank::Plain;
            let is_imagined = subject.imagined && !(subject.named || subject.weakly_named || subject.declared);
            let is_supposed =
                (claim.conditional || is_imagined) && !self.correcting || claim.conditional && subject.imagined;
            let least = if claim.conditional && subject.imagined { Rank::Marked } else { Rank::Named };
            if is_supposed && !best.conditional && best.rank >= least
                || claim.rank == Rank::Asked && !subject.alternative
            {
                return;
            } else if differs
                && (subject.alternative || claim.conditional && best.conditional || both_plain && !self.correcting)
            {
                claim.value = Err(Malformed::Hedged);
                claim.rank = claim.rank.max(best.rank);
            } else if self.correcting && (claim.rank > Rank::Plain || !subject.measure) {
                // The new claim may be only a step of the new working, so a named one can still follow it.
                claim.rank = claim.rank.max(best.rank.min(Rank::Marked));
            } else if claim.rank < best.rank {
                return;
            }
        }
        self.correcting &= self.best.is_some() && claim.rank < Rank::Named;
        self.best = Some(claim);
    }
}

/// Whether the statement goes on past the line break at `at`, as in "The total is:" above a sum.
fn runs_on(tokens: &[Token], at: usize, subject: Subject) -> bool {
    let next = tokens[at..].iter().take(8).find(|token| !token.is_mark("\n"));
    let last = tokens[..at].iter().rev().take(8).find(|token| !token.is_mark("\n"));
    let open = last.is_some_and(|last| last.is_mark(":=+") || last.is_word("is answer total"));
    let is_working = apply((skip(8, "", "\n"), whole, mark("-→:,")), &tokens[at..]).is_some();
    next.is_some_and(|next| {
        next.is_mark("=") || open && !is_working && (next.is_number() || subject.declared && !next.is_mark("(|"))
    })
}

/// The length of an edge, list or remark in brackets that starts at `at`.
fn bracket(tokens: &[Token], at: usize) -> Option<usize> {
    if !tokens[at].is_mark("([") {
        return None;
    }
    let inside = tokens[at + 1..].iter().take(200).position(|token| token.is_mark("()[]\n"))?;
    let whole_line = at.checked_sub(1).is_none_or(|last| tokens[last].is_mark("\n:[") || tokens[last].is_word("is"));
    let holds_claim = inside == 0 || inside == 1 && whole_line || tokens[at + 1].is_word(ALTERNATIVE);
    (tokens[at + 1 + inside].is_mark(")]") && !holds_claim).then_some(inside + 2)
}

fn phrase(tokens: &[Token], at: usize, subject: Subject, quantity: &Quantity) -> Option<(Claim, usize)> {
    let (value, length) = (quantity.phrase)(&tokens[at..])?;
    let before =
        tokens[..at].iter().rev().take(14).take_while(|token| !token.is_mark("\n.,;") && !token.is_word(CONCLUSION));
    let says = |words| before.clone().any(|token| token.is_word(words));
    let is_counted = matches!(tokens[..at], [.., lead, some, pairs] if some.is_number() && pairs.is_word("pairs") && !lead.is_word("the all"));
    let of_some = is_counted
        || says("other others remaining rest which whether")
        || says("these") && !says("layers")
        || says("share sharing common") && !says("all every");
    let rank = if subject.declared { Rank::Declared } else { Rank::Marked };
    let is_alone = !subject.started && tokens[at].is_mark("[") && apply(line_end, &tokens[at + length..]).is_some();
    let rank = if subject.weakly_named || subject.named || is_alone { rank.max(Rank::Named) } else { rank };
    // "They do not cross" may be said of one pair.
    let rank = if says("they this") { Rank::Plain } else { rank };
    let claim = Claim { value: Ok(value), span: span(&tokens[at..at + length]), rank, conditional: false };
    (subject.declared || !(subject.item || subject.conditional || subject.aside || of_some)).then_some((claim, length))
}

/// The claim that the number at `at` makes, if any, and its length in tokens.
fn number(tokens: &[Token], at: usize, subject: Subject, quantity: &Quantity) -> Option<(Claim, usize)> {
    let (mut value, mut length) = with_thousands(&tokens[at..]);
    let (before, after) = (&tokens[..at], &tokens[at + length..]);
    if matches!(before, [.., parts, first, to] if parts.is_word("edges nodes layers") && first.is_number() && to.is_word("to"))
    {
        return None;
    }
    let linked = is_linked(before, subject);
    let hedge = hedge(before, after, linked);
    if let Some(more) = hedge {
        (value, length) = (Err(Malformed::Hedged), length + more);
    } else if is_working(before, after) || before.last().is_some_and(|last| last.is_word("between")) {
        return None;
    }
    let after = &tokens[at + length..];
    let only_pairs = at == 0 && apply((word("pair pairs"), skip(1, "", "."), line_end), after).is_some();
    let kept = before.last().is_some_and(|last| last.is_word("kept keep"))
        && mentions(&after[..after.len().min(1)], "pair pairs of out");
    let unit = only_pairs || kept || (quantity.is_unit)(after);
    let counts_parts = apply(
        (skip(2, "distinct different such possible candidate", ""), word("edges edge nodes node pairs pair layers of")),
        after,
    )
    .is_some();
    let in_layers = subject.named && linked && mentions(&after[..after.len().min(1)], "layers");
    let ends = apply((skip(3, "layer units", ".!"), line_end), after).is_some();
    let alone = !subject.started && (ends || at <= 1 && after.first().is_some_and(|next| next.is_mark(".,(-!")));
    let reversed = apply(
        alt((
            (
                skip(3, "and which", ","),
                word("is"),
                word("the my"),
                skip(1, "final correct", ""),
                word("answer total sum result maximum number"),
            )
                .map(drop),
            (word("it"), word("is"), mark(".!")).map(drop),
        )),
        after,
    );
    let closes = after.first().is_none_or(|next| next.is_mark(".!\n"));
    let concluded = closes && before.last().is_some_and(|last| last.is_word(CONCLUSION));
    let stated = linked || concluded || hedge.is_some() && !subject.part || tokens[at].bold && !tokens[at].spelled;
    let is_quantity = unit || in_layers || subject.declared && linked;
    if subject.aside || subject.reason && !unit || counts_parts && !is_quantity {
        return None;
    }
    let rank = if subject.declared && (stated || unit) {
        Rank::Declared
    } else if unit && subject.item && !subject.named && !subject.weakly_named {
        return None;
    } else if unit || reversed.is_some() || alone && !in_column(before, after) || subject.named && stated {
        Rank::Named
    } else if subject.item && subject.terms < 2
        || subject.part && !(subject.terms > 0 || subject.weakly_named || tokens[at].bold)
    {
        return None;
    } else if subject.weakly_named && stated && !subject.measure {
        Rank::Named
    } else if tokens[at].bold || subject.terms > 0 && linked {
        Rank::Marked
    } else if stated && (!tokens[at].spelled || ends || closes)
        || !alone && !tokens[at].spelled && closes_remark(before, after)
    {
        Rank::Plain
    } else {
        return None;
    };
    let rank = if subject.minor && !subject.declared { Rank::Plain } else { rank };
    let end = after.iter().take(6).find(|token| token.is_mark(".!?:\n") || token.is_word("let would do does want any"));
    let rank = if end.is_some_and(|end| end.is_mark("?")) && hedge.is_none() { Rank::Asked } else { rank };
    Some((Claim { value, span: span(&tokens[at..at + length]), rank, conditional: subject.conditional }, length))
}

fn is_linked(before: &[Token], subject: Subject) -> bool {
    let mut back = before.iter().rev().take(12).filter(|token| !token.is_word(FILLERS) && !token.is_mark("\n[{,"));
    let named = subject.named || subject.declared || subject.weakly_named;
    let instead = matches!(before, [.., denied, but] if denied.is_number() && but.is_word("but"));
    instead || back.next().is_some_and(|last| {
        last.is_mark(":=→")
            || last.is_word(LINKS)
            || last.is_word("at with to out")
                && mentions(
                    &before[before.len().saturating_sub(2)..],
                    "arrive arrives arriving up out stays stands stick sticking comes come came looking end ends ended",
                )
            || matches!(last.kind, Kind::Word(word) if !word.is_ascii())
            || named && (last.is_mark("|-") || last.is_word("of to length crossings span spans cover"))
    })
}
