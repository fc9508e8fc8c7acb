//! Colours and completions for what is being typed.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use strum::IntoEnumIterator;
use workbench::engine::Vocabulary;
use workbench::rules::{Attribute, Keyword, RuleFile, Sign, Token, TokenKind, lex, literal};
use workbench::text::{Symbol, fold_width};

use super::completions::Completions;
use super::paths::complete_path;
use crate::tui::paint::{Line, Role};

/// The names that a stage's rules can use.
#[derive(Clone, Debug, Default)]
pub struct KnownNames {
    pub vocabulary: Arc<Vocabulary>,
    pub file: Arc<RuleFile>,
}

#[derive(Clone, Debug, Default)]
pub enum Syntax {
    #[default]
    Plain,
    Rules(KnownNames),
    FilePath,
}

impl Syntax {
    /// One `line` in colour, with the `faults` in it underlined.
    pub fn paint(&self, line: &str, faults: &[(Range<usize>, Role)]) -> Line {
        let mut roles = vec![Role::Plain; line.len()];
        if let Self::Rules(known_names) = self {
            let tokens = lex(line);
            for (index, token) in tokens.iter().enumerate() {
                roles[token.span.range()].fill(known_names.role(line, *token, &tokens[..index]));
            }
        }
        for (range, role) in faults {
            roles[range.start.min(line.len())..range.end.min(line.len())].fill(*role);
        }
        let runs = line.char_indices().chunk_by(|(offset, _)| roles[*offset]);
        runs.into_iter().fold(Line::default(), |painted, (role, run)| {
            let text: String =
                run.map(|(_, typed)| if typed == '\t' { ' ' } else { typed }).collect();
            painted.and(text, role)
        })
    }

    /// What can follow `before`, the line up to the caret.
    pub fn complete(&self, before: &str) -> Completions {
        match self {
            Self::Plain => Completions::default(),
            Self::Rules(known_names) => known_names.complete(before),
            Self::FilePath => complete_path(before),
        }
    }
}

/// Rule text in colour, for reading only.
pub fn rule_lines(text: &str, known_names: KnownNames) -> Vec<Line> {
    let syntax = Syntax::Rules(known_names);
    text.lines().map(|line| syntax.paint(line, &[])).collect()
}

/// Like [`rule_lines`], all on one line.
pub fn rule_line(text: &str, known_names: KnownNames) -> Line {
    Syntax::Rules(known_names).paint(&text.lines().join("  "), &[])
}

/// Whether a `line` of a rule is blank, a comment or an example, and so decides nothing.
pub fn is_remark(line: &str) -> bool {
    let is_aside =
        |first: &Token| first.kind == TokenKind::Comment || first.is_word(line, Keyword::Example);
    lex(line).first().is_none_or(is_aside)
}

impl KnownNames {
    fn keywords(&self) -> impl Iterator<Item = &'static str> {
        Keyword::iter().map(<&str>::from).chain(self.vocabulary.keywords.iter().copied())
    }

    fn role(&self, line: &str, token: Token, earlier: &[Token]) -> Role {
        let is_tag = || {
            Symbol::find(token.text(line)).is_some_and(|word| self.vocabulary.tags.contains(&word))
        };
        // The tokens that touch this one, nearest first: a name may have hyphens in it.
        let backwards = [&token].into_iter().chain(earlier.iter().rev()).tuple_windows();
        let touching = backwards
            .take_while(|(next, one)| one.span.end == next.span.start)
            .map(|(_, one)| one.kind);
        let is_name = earlier.first().is_some_and(|first| first.is_word(line, Keyword::Rule))
            && touching.clone().count() + 1 >= earlier.len();
        let is_in_name =
            |kind: &TokenKind| matches!(kind, TokenKind::Word | TokenKind::Sign(Sign::Minus));
        let is_set = is_in_name(&token.kind) && { touching }.find(|kind| !is_in_name(kind))
            == Some(TokenKind::Sign(Sign::At));
        let after = earlier.last().map(|before| before.kind);
        let is_value = matches!(after, Some(TokenKind::Sign(Sign::Equal | Sign::Bar)));
        match (token.kind, after) {
            (TokenKind::Comment, _) => Role::Comment,
            _ if is_name => Role::Heading,
            _ if is_set => Role::Literal,
            (TokenKind::Quoted | TokenKind::Regex | TokenKind::Unclosed, _) => Role::Literal,
            (TokenKind::Sign(_), _) => Role::Sign,
            (_, Some(TokenKind::Sign(Sign::Dot))) => Role::Attribute,
            (_, Some(TokenKind::Sign(Sign::Percent))) => Role::Plain,
            _ if is_tag() => Role::Tag,
            _ if !is_value && self.keywords().any(|keyword| token.is_word(line, keyword)) => {
                Role::Keyword
            }
            _ => Role::Plain,
        }
    }

    fn complete(&self, before: &str) -> Completions {
        let mut tokens = lex(before);
        let typed = tokens
            .pop_if(|last| last.kind == TokenKind::Word && last.span.end as usize == before.len());
        let typed = typed.map_or("", |token| token.text(before));
        let names = |symbols: &[Symbol]| {
            symbols.iter().map(|name| literal(name.as_str()).into_owned()).collect_vec()
        };
        let tags = names(&self.vocabulary.tags);
        let built_in = Attribute::BUILT_IN.iter().map(|(name, _)| (*name).to_owned());
        let attributes = built_in.chain(names(&self.vocabulary.attributes)).collect_vec();
        let keywords = self.keywords().map(str::to_owned).collect_vec();
        let in_header = tokens.first().is_some_and(|first| first.is_word(before, Keyword::Rule));
        let options = match tokens.last().map(|last| last.kind) {
            _ if in_header => Vec::new(),
            Some(TokenKind::Comment | TokenKind::Unclosed) => Vec::new(),
            Some(TokenKind::Sign(Sign::Dot)) => attributes,
            Some(TokenKind::Sign(Sign::At)) => names(&self.file.set_names().collect_vec()),
            Some(TokenKind::Sign(Sign::Equal | Sign::Only | Sign::NotEqual | Sign::Bar)) => {
                if tests_a_tag(before, &tokens) {
                    tags
                } else {
                    Vec::new()
                }
            }
            Some(TokenKind::Sign(Sign::Arrow)) => tags,
            _ if typed.is_empty() => Vec::new(),
            _ if typed.starts_with(char::is_uppercase) => [keywords, tags, attributes].concat(),
            _ => [tags, attributes, keywords].concat(),
        };
        let start: String = typed.chars().map(fold_width).collect::<String>().to_lowercase();
        let fitting = options
            .into_iter()
            .filter(|option| option.to_lowercase().starts_with(&start) && option != typed);
        Completions { typed: typed.len(), options: fitting.unique().collect() }
    }
}

/// False in the values of a test on something other than tags, such as `.word=的|`.
fn tests_a_tag(line: &str, tokens: &[Token]) -> bool {
    let is_test = |token: &Token| {
        matches!(token.kind, TokenKind::Sign(Sign::Equal | Sign::Only | Sign::NotEqual))
    };
    let is_action =
        |token: &Token| token.is_word(line, Keyword::Then) || token.is_word(line, Keyword::Else);
    let test = tokens
        .iter()
        .rposition(|token| is_test(token) || is_action(token))
        .filter(|&at| is_test(&tokens[at]));
    let attribute = test.and_then(|at| Attribute::built_in(tokens[at.checked_sub(1)?].text(line)));
    matches!(attribute, None | Some(Attribute::Pos | Attribute::Tags))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn syntax() -> Syntax {
        let (tags, attributes) = (["v", "vn", "n"].map(Symbol::new).to_vec(), vec!["sem".into()]);
        let vocabulary = Arc::new(Vocabulary { tags, attributes, ..Vocabulary::default() });
        Syntax::Rules(KnownNames {
            vocabulary,
            file: Arc::new(RuleFile::parse("SET links = 的|之")),
        })
    }

    #[test]
    fn completion_offers_what_can_stand_at_the_caret() {
        let options = |before| syntax().complete(before).options.join(" ");
        assert_eq!(options("IF [-1].s"), "suffix sem");
        assert_eq!(options("IF [-1].pos=n|"), "v vn n");
        assert_eq!(options("IF [-1].word=的|"), "");
        assert_eq!(options("IF [-1].word=@l"), "links");
        assert_eq!(options("IF [-1].word=的 TH"), "THEN");
        assert_eq!(options("# a v"), "");
    }

    #[test]
    fn a_name_with_hyphens_has_one_colour() {
        let with_role = |line, wanted| {
            let painted = syntax().paint(line, &[]);
            painted.runs().filter(|(_, role)| *role == wanted).map(|(text, _)| text).join(" ")
        };
        assert_eq!(with_role("RULE v-or-n OFF", Role::Heading), "v-or-n");
        assert_eq!(with_role("IF word=@little-v|n - v", Role::Literal), "little-v");
    }

    #[test]
    fn faults_are_underlined_over_the_colours() {
        let painted = syntax().paint("IF .wrod=v", &[(4..8, Role::Error)]);
        let runs = painted
            .runs()
            .filter(|(_, role)| !matches!(role, Role::Plain | Role::Sign))
            .collect_vec();
        assert_eq!(runs, [("IF", Role::Keyword), ("wrod", Role::Error), ("v", Role::Tag)]);
    }
}
