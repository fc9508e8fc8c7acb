//! Tells a corpus's format from its opening lines. The file's name plays no part.

use anyhow::{Result, bail};

use super::tagged::Notation;
use super::{
    Format, brackets, columns, conllu, inflections, parallel, sample, share, sinica, tokens,
};
use crate::corpus::ReadOptions;
use crate::text::printable;

/// The format of a file that [`by_markup`] does not know.
pub fn by_shape(name: &str, preview: &str, options: &ReadOptions) -> Result<Format> {
    let name = printable(name);
    let is_control = |character: char| character < ' ' && !"\t\n\x0b\x0c\x1b".contains(character);
    if preview.len() > 16 && share(preview.chars().take(4000), is_control) > 0.05 {
        bail!("{name} is not text; if it is, --encoding and --format say how to read it");
    }
    if parallel::has_bars(preview) {
        return Ok(Format::Parallel);
    }
    let notation = Notation::of(preview, options.tag_separator, false);
    let tagged = notation.evidence(preview);
    if inflections::is_table(preview) {
        Ok(Format::Inflections)
    } else if tagged >= 0.5 {
        Ok(if notation.has_chunks(preview) { Format::Chunked } else { Format::Tagged })
    } else if columns::is_columns(preview) {
        Ok(Format::Columns)
    } else if parallel::is_parallel(preview) {
        Ok(Format::Parallel)
    } else if tagged >= 0.25 {
        let (percent, separator) = (tagged * 100.0, notation.separator);
        bail!(
            "{name}: only {percent:.0}% of the first tokens look like word{separator}TAG; \
             --format tagged or --format words settles it"
        )
    } else {
        Ok(if tokens::is_segmented(preview) { Format::Words } else { Format::Text })
    }
}

/// The formats that announce themselves.
pub fn by_markup(preview: &str) -> Option<Format> {
    let lines = || sample(preview).map(str::trim_start);
    let uncommented =
        || preview.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let tests: [(Format, &dyn Fn() -> bool); 6] = [
        (Format::Tmx, &|| preview.trim_start().starts_with('<') && preview.contains("<tmx")),
        (Format::Po, &|| {
            uncommented()
                .next()
                .is_some_and(|line| line.starts_with("msgid \"") || line.starts_with("msgctxt \""))
        }),
        (Format::Conllu, &|| share(uncommented().take(200), conllu::is_token_line) >= 0.5),
        (Format::Sinica, &|| share(lines(), sinica::is_tree) >= 0.5),
        (Format::Jsonl, &|| {
            uncommented().take(3).any(|line| line.starts_with("\"words\":"))
                || share(lines(), |line| line.starts_with(['{', '[']) && line.contains("\":"))
                    >= 0.5
        }),
        (Format::Brackets, &|| brackets::is_treebank(preview)),
    ];
    tests.iter().find(|(_, test)| test()).map(|(format, _)| *format)
}
