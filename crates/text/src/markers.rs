//! Toolbox files, in which each field starts with a marker such as `\lx`.

/// The marker without its backslash, and what follows the space after it.
pub fn marked_field(line: &str) -> Option<(&str, &str)> {
    let rest = line.strip_prefix('\\')?;
    let (marker, value) = rest.split_once([' ', '\t']).unwrap_or((rest, ""));
    let is_name = marker.chars().all(|it| it.is_alphanumeric() || "_-@".contains(it));
    (is_name && !marker.is_empty()).then_some((marker, value))
}

/// The markers of `preview`, in order, if it is made of marked fields.
pub fn field_markers(preview: &str) -> Vec<&str> {
    let lines = preview.lines().filter(|line| !line.trim().is_empty()).take(1000);
    let markers = lines.clone().filter_map(marked_field).map(|(marker, _)| marker);
    let markers: Vec<&str> = markers.collect();
    if markers.len() * 2 > lines.count() { markers } else { Vec::new() }
}
