//! How a rule's status and its faults are shown: by a sign or a name, never by colour alone.

use crate::rules::Diagnostic;
use crate::scoring::Status;
use crate::tui::paint::{Line, Role};

pub struct StatusLook {
    pub status: Status,
    pub sign: &'static str,
    pub name: &'static str,
    pub role: Role,
}

pub static STATUSES: [StatusLook; 6] = [
    StatusLook { status: Status::Ok, sign: " ", name: "ok", role: Role::Good },
    StatusLook {
        status: Status::BelowThreshold,
        sign: "!",
        name: "below the threshold",
        role: Role::Bad,
    },
    StatusLook { status: Status::Thin, sign: "?", name: "thin evidence", role: Role::Doubtful },
    StatusLook { status: Status::NeverFires, sign: "o", name: "never fires", role: Role::Faint },
    StatusLook { status: Status::Off, sign: "-", name: "switched off", role: Role::Faint },
    StatusLook { status: Status::Invalid, sign: "x", name: "invalid", role: Role::Bad },
];

pub fn look_of(status: Status) -> &'static StatusLook {
    STATUSES.iter().find(|look| look.status == status).unwrap_or(&STATUSES[0])
}

pub fn describe_fault(fault: &Diagnostic) -> Line {
    let role = if fault.is_error() { Role::Bad } else { Role::Doubtful };
    let line = Line::of(format!("{}: {}", fault.severity, fault.message), role);
    line.and(fault.hint.as_ref().map(|hint| format!("; {hint}")).unwrap_or_default(), Role::Plain)
}

pub fn underline_of(fault: &Diagnostic) -> Role {
    if fault.is_error() { Role::Error } else { Role::Warning }
}
