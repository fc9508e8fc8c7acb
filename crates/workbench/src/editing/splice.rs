//! A change to a text, as a value that can be inverted.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Splice {
    start: usize,
    removed: String,
    inserted: String,
}

impl Splice {
    /// The smallest single change that turns `old` into `new`.
    pub fn between(old: &str, new: &str) -> Self {
        let start = shared_bytes(old.chars(), new.chars());
        let end = shared_bytes(old[start..].chars().rev(), new[start..].chars().rev());
        let middle = |text: &str| text[start..text.len() - end].to_owned();
        Self { start, removed: middle(old), inserted: middle(new) }
    }

    pub fn inverse(&self) -> Self {
        Self { start: self.start, removed: self.inserted.clone(), inserted: self.removed.clone() }
    }

    /// `text` must be the one that the splice was made from.
    pub fn apply(&self, text: &str) -> String {
        [&text[..self.start], &self.inserted, &text[self.start + self.removed.len()..]].concat()
    }

    pub fn is_empty(&self) -> bool {
        self.removed.is_empty() && self.inserted.is_empty()
    }

    /// The byte just after the change.
    pub fn end(&self) -> usize {
        self.start + self.inserted.len()
    }

    /// Whether `next` carries on where this change stopped, within the same line.
    pub fn is_continued_by(&self, next: &Self) -> bool {
        let touches = next.start <= self.end() && self.start <= next.start + next.removed.len();
        touches && !self.inserted.contains('\n')
    }
}

fn shared_bytes(one: impl Iterator<Item = char>, other: impl Iterator<Item = char>) -> usize {
    one.zip(other).take_while(|(one, other)| one == other).map(|(one, _)| one.len_utf8()).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_splice_and_its_inverse_lead_there_and_back() {
        let texts = ["", "比", "比比", "毕比", "a比\n", "aa", "aba"];
        for (old, new) in itertools::iproduct!(texts, texts) {
            let splice = Splice::between(old, new);
            assert_eq!(splice.apply(old), new);
            assert_eq!(splice.inverse().apply(new), old);
        }
    }
}
