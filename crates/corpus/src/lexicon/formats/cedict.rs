//! CC-CEDICT: `traditional simplified [pinyin] /gloss/gloss/`.

use rulebench_text::Symbol;

use crate::lexicon::Entry;

fn parts(line: &str) -> Option<([&str; 2], &str)> {
    let (traditional, rest) = line.split_once(' ')?;
    let (simplified, rest) = rest.trim_start().split_once(' ')?;
    let (_, glosses) = rest.trim_start().strip_prefix('[')?.split_once('/')?;
    Some(([simplified, traditional], glosses.strip_suffix('/')?))
}

pub fn is_entry(line: &str) -> bool {
    parts(line).is_some()
}

/// Adds the simplified form, and the traditional one where it differs, with `script=traditional`.
pub fn parse(line: &str, entries: &mut Vec<Entry>) -> Result<(), String> {
    if line.starts_with('#') {
        return Ok(());
    }
    let ([simplified, traditional], glosses) =
        parts(line).ok_or("expected `traditional simplified [pinyin] /gloss/`")?;
    let entry = |word| {
        let glosses = glosses.split('/').filter(|gloss| !gloss.is_empty()).map(Box::from).collect();
        Entry { word: Symbol::new(word), glosses, ..Entry::default() }
    };
    entries.push(entry(simplified));
    if traditional != simplified {
        let features = vec![(Symbol::new("script"), Symbol::new("traditional"))];
        entries.push(Entry { features, ..entry(traditional) });
    }
    Ok(())
}
