//! CSV that is safe to open in a spreadsheet.

use std::borrow::Cow;
use std::io;
use std::path::Path;

use itertools::Itertools;

use super::write_atomically;

/// `rows` as CSV in which no cell can be taken for a formula.
pub fn csv_text(
    rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
) -> String {
    let mut text = String::new();
    for row in rows {
        text += &row.into_iter().map(|cell| quoted(&inert(cell.as_ref()))).join(",");
        text += "\r\n";
    }
    text
}

/// Writes `rows` with the byte-order mark that Excel needs in order to read UTF-8.
pub fn write_csv(
    path: &Path,
    rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
) -> io::Result<()> {
    write_atomically(path, format!("\u{feff}{}", csv_text(rows)).as_bytes())
}

/// `cell` behind an apostrophe if a spreadsheet would otherwise evaluate it.
pub fn inert(cell: &str) -> Cow<'_, str> {
    const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let is_number = cell.parse::<f64>().is_ok_and(f64::is_finite);
    let is_formula = cell.trim_start().starts_with(FORMULA_SIGNS) || cell.starts_with(['\t', '\r']);
    if is_formula && !is_number { Cow::Owned(format!("'{cell}")) } else { Cow::Borrowed(cell) }
}

/// Semicolons and tabs are quoted too, since some locales split on them.
fn quoted(cell: &str) -> String {
    if cell.contains([',', ';', '"', '\t', '\r', '\n']) {
        format!("\"{}\"", cell.replace('"', "\"\""))
    } else {
        cell.to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_become_text_and_numbers_stay_numbers() {
        let row = ["=1+1", " @sum", "－x", "-340", "a;=b", "say \"hi\"", "比"];
        assert_eq!(csv_text([row]), "'=1+1,' @sum,'－x,-340,\"a;=b\",\"say \"\"hi\"\"\",比\r\n");
    }
}
