//! The cells of a row that a spreadsheet saved.

/// Each cell without its quotes and outer spaces. A quote that is never closed is the cell's own.
pub fn cells(row: &str, delimiter: u8) -> Vec<String> {
    if !row.contains('"') || ends_in_quotes(row, delimiter) {
        return row.split(char::from(delimiter)).map(|cell| cell.trim().to_owned()).collect();
    }
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).buffer_capacity(256);
    let record = builder.from_reader(row.as_bytes()).records().next().and_then(Result::ok);
    let unquoted =
        |cell: &str| match cell.strip_prefix(" \"").and_then(|rest| rest.strip_suffix('"')) {
            Some(inner) => inner.to_owned(),
            None => cell.trim().replace(['\n', '\t'], " "),
        };
    record.iter().flatten().map(unquoted).collect()
}

/// Whether `row` ends inside a quoted cell, which then goes on in the next line.
pub fn ends_in_quotes(row: &str, delimiter: u8) -> bool {
    let (mut is_quoted, mut may_open) = (false, true);
    for byte in row.bytes() {
        let toggles = byte == b'"' && (is_quoted || may_open);
        is_quoted ^= toggles;
        may_open = !is_quoted && (toggles || byte == delimiter);
    }
    is_quoted
}
