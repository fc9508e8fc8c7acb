//! Relatives of CoNLL-U that have its columns in another order, or others beside them: CoNLL-U Plus
//! with PARSEME's `.cupt`, and CoNLL-2009. They are read by rewriting their rows as CoNLL-U.

use itertools::Itertools;
use rulebench_text::cells::{is_bundle, share};

use super::collector::Fault;
use super::{conllu, sample};

const NAMES: [&str; 10] =
    ["ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"];
/// The columns that start with `P` hold a program's predictions, each after its gold.
const CONLL_2009: &str = "ID FORM LEMMA PLEMMA UPOS PPOS FEATS PFEAT HEAD PHEAD DEPREL PDEPREL";
const DECLARATION: &str = "global.columns";

#[derive(Clone, Debug)]
pub struct Order {
    pub name: &'static str,
    /// Where each of CoNLL-U's columns is.
    places: [Option<usize>; 10],
    width: usize,
    /// Whether rows go on past the `width`, as they do with a column for each predicate.
    is_open: bool,
}

fn cells(line: &str) -> Vec<&str> {
    let line = line.trim();
    if line.contains('\t') { line.split('\t').collect() } else { line.split_whitespace().collect() }
}

impl Order {
    /// `None` if the columns are CoNLL-U's own.
    pub fn of(preview: &str) -> Option<Self> {
        if let Some(names) = conllu::comment(&sample(preview).take(20).join("\n"), DECLARATION) {
            let is_standard = names.split_whitespace().eq(NAMES);
            return (!is_standard).then(|| Self::new("CoNLL-U Plus", names, false));
        }
        let rows = preview.lines().filter(|it| !it.starts_with('#') && !it.trim().is_empty());
        let rows = rows.take(200).map(cells).collect_vec();
        let have_heads = |place: usize, width: usize| {
            let is_head = |cell: &str| matches!(cell, "_" | "-1") || cell.parse::<u16>().is_ok();
            share(&rows, |row| {
                row.len() >= width && row[0].parse::<u16>().is_ok() && is_head(row[place])
            }) >= 0.8
        };
        let is_filled = |place: usize| {
            rows.iter().any(|row| row.get(place).is_some_and(|it| it.parse::<u16>().is_ok()))
        };
        if have_heads(8, 12) && have_heads(9, 12) && !is_filled(conllu::HEAD) {
            Some(Self::conll_2009(&rows))
        } else {
            have_heads(conllu::HEAD, 11)
                .then(|| Self::new("CoNLL-U and more columns", &NAMES.join(" "), true))
        }
    }

    /// Predictions are read only from a file with no gold tags, which is a tagger's output.
    fn conll_2009(rows: &[Vec<&str>]) -> Self {
        let column = |place: usize| rows.iter().filter_map(move |row| row.get(place).copied());
        let is_empty = |place: usize| column(place).all(|cell| matches!(cell, "_" | "-1"));
        let mut order = Self::new("CoNLL-2009", CONLL_2009, true);
        let are_predicted = order.places[conllu::UPOS].is_some_and(|tags| {
            is_empty(tags) && share(column(tags + 1), |it| it != "_" && !is_bundle(it)) >= 0.9
        });
        if are_predicted {
            order.name = "CoNLL-2009 predictions";
            for place in order.places[conllu::LEMMA..].iter_mut().flatten() {
                *place += usize::from(is_empty(*place));
            }
        }
        order.places[conllu::HEAD].take_if(|heads| is_empty(*heads));
        order
    }

    fn new(name: &'static str, names: &str, is_open: bool) -> Self {
        let names = names.split_whitespace();
        let places =
            NAMES.map(|wanted| names.clone().position(|it| it.eq_ignore_ascii_case(wanted)));
        Self { name, places, width: names.count(), is_open }
    }

    /// `block` as CoNLL-U, line for line.
    pub fn standardise(&self, block: &str) -> Result<String, Fault> {
        if self.places[conllu::FORM].is_none() {
            return Err(Fault::new(0, format!("{DECLARATION} names no FORM")));
        }
        let mut count = 0;
        let line = |(number, line): (usize, &str)| {
            if conllu::comment(line, DECLARATION).is_some() {
                return Ok(format!("# {DECLARATION} = {}", NAMES.join(" ")));
            }
            if line.starts_with('#') && !line.starts_with("#\t") {
                return Ok(line.to_owned());
            }
            let cells = cells(line);
            if cells.len() < self.width || (cells.len() > self.width && !self.is_open) {
                let cause = format!("expected {} columns, found {}", self.width, cells.len());
                return Err(Fault::new(number, cause));
            }
            count += 1;
            let (id, mut row) =
                (count.to_string(), self.places.map(|it| it.map_or("_", |it| cells[it])));
            if self.places[conllu::ID].is_none() {
                row[conllu::ID] = &id;
            }
            Ok(row.join("\t"))
        };
        block.lines().enumerate().map(line).process_results(|mut lines| lines.join("\n"))
    }
}
