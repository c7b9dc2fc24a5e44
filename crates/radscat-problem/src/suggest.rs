//! Suggestions for misspelt words.

use crate::error::quoted;

/// The candidate that `word` is most likely a misspelling of.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word = word.to_lowercase();
    let length = word.chars().count();
    let distance = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let extends = |long: &str, short: &str| short.len() >= 3 && long.starts_with(short);
        let edits = (length <= 64).then(|| strsim::osa_distance(&word, &candidate))?;
        let close = edits <= (length + 1) / 3;
        (close || extends(&word, &candidate) || extends(&candidate, &word)).then_some(edits)
    };
    let scored = candidates.into_iter().filter_map(|name| Some((distance(name)?, name)));
    scored.min_by_key(|&(edits, _)| edits).map(|(_, name)| name)
}

/// "did you mean …?", or else the choices.
pub(crate) fn advice(word: &str, candidates: &[&str]) -> String {
    match nearest(word, candidates.iter().copied()) {
        Some(name) => format!("did you mean {}?", quoted(name)),
        None => format!("use {}", list(candidates, "or")),
    }
}

/// "`a`, `b` or `c`", cut short if it is long.
pub(crate) fn list(words: &[&str], conjunction: &str) -> String {
    const SHOWN: usize = 12;
    let mut words: Vec<String> = words.iter().take(SHOWN + 1).map(|word| quoted(word)).collect();
    if words.len() > SHOWN {
        words[SHOWN] = "others".into();
    }
    match words.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => words.concat(),
    }
}
