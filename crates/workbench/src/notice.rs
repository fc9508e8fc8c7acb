//! What a workspace has to tell the user. It never prints.

use std::fmt;
use std::path::Path;

use itertools::Itertools;
use rulebench_text::Report;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoticeKind {
    Info,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    pub kind: NoticeKind,
    pub text: String,
}

impl Notice {
    pub(crate) fn info(text: impl Into<String>) -> Self {
        Self { kind: NoticeKind::Info, text: text.into() }
    }

    pub(crate) fn warning(text: impl Into<String>) -> Self {
        Self { kind: NoticeKind::Warning, text: text.into() }
    }

    /// What was detected in the file or folder at `path`, and what could not be read.
    pub fn of_reading(path: &Path, reports: &[Report]) -> Vec<Self> {
        const MOST_FILES_LISTED: usize = 3;
        let detected = if reports.len() <= MOST_FILES_LISTED {
            reports.iter().map(Report::to_string).collect()
        } else {
            let kinds = reports.iter().map(|it| format!("{}, {}", it.format, it.encoding));
            let (kinds, files) = (kinds.unique().join("; "), reports.len());
            let records: usize = reports.iter().map(|report| report.count).sum();
            vec![format!("{}: {kinds}, {records} records in {files} files", path.display())]
        };
        let warnings = reports.iter().flat_map(Report::warnings).map(Self::warning);
        detected.into_iter().map(Self::info).chain(warnings).collect()
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
