//! How a rule's rating and its faults are shown: by a sign or a name, never by colour alone.

use workbench::engine::scoring::{Rating, Status};
use workbench::rules::Diagnostic;

use crate::tui::paint::{Line, Role};

pub struct RatingLook {
    pub rating: Rating,
    pub sign: &'static str,
    pub name: &'static str,
    pub role: Role,
}

const fn look(rating: Rating, sign: &'static str, name: &'static str, role: Role) -> RatingLook {
    RatingLook { rating, sign, name, role }
}

pub static RATINGS: [RatingLook; 8] = [
    look(Rating::Status(Status::Ok), " ", "ok", Role::Good),
    look(Rating::Harmful, "!", "does harm", Role::Bad),
    look(Rating::Status(Status::BelowThreshold), "!", "below the threshold", Role::Bad),
    look(Rating::UnknownAttribute, "!", "unknown attribute", Role::Bad),
    look(Rating::Status(Status::Thin), "?", "thin evidence", Role::Doubtful),
    look(Rating::Status(Status::NeverFires), "o", "never fires", Role::Faint),
    look(Rating::Status(Status::Off), "-", "switched off", Role::Faint),
    look(Rating::Status(Status::Invalid), "x", "invalid", Role::Bad),
];

pub fn look_of(rating: Rating) -> &'static RatingLook {
    RATINGS.iter().find(|look| look.rating == rating).unwrap_or(&RATINGS[0])
}

pub fn describe_fault(fault: &Diagnostic) -> Line {
    let role = if fault.is_error() { Role::Bad } else { Role::Doubtful };
    let line = Line::of(format!("{}: {}", fault.severity, fault.message), role);
    line.and(fault.hint.as_ref().map(|hint| format!("; {hint}")).unwrap_or_default(), Role::Plain)
}

pub fn underline_of(fault: &Diagnostic) -> Role {
    if fault.is_error() { Role::Error } else { Role::Warning }
}
