//! The characters that lines and marks are drawn with.

/// Which sides of a cell a line leaves by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Joint(u8);

impl Joint {
    pub const UP: Self = Self(1);
    pub const DOWN: Self = Self(2);
    pub const LEFT: Self = Self(4);
    pub const RIGHT: Self = Self(8);
    pub const UPRIGHT: Self = Self(1 | 2);
    pub const LEVEL: Self = Self(4 | 8);

    pub fn mirrored(self) -> Self {
        Self(self.0 & 3 | (self.0 & 4) << 1 | (self.0 & 8) >> 1)
    }
}

impl std::ops::BitOr for Joint {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// Some terminals set up for Chinese draw box characters two cells wide, and need ASCII.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Glyphs {
    #[default]
    Unicode,
    Ascii,
}

impl Glyphs {
    pub fn joint(self, joint: Joint) -> &'static str {
        const BOX: [&str; 16] =
            [" ", "│", "│", "│", "─", "┘", "┐", "┤", "─", "└", "┌", "├", "─", "┴", "┬", "┼"];
        const ASCII: [&str; 16] =
            [" ", "|", "|", "|", "-", "+", "+", "+", "-", "+", "+", "+", "-", "+", "+", "+"];
        self.pick(BOX[joint.0 as usize], ASCII[joint.0 as usize])
    }

    pub fn ellipsis(self) -> &'static str {
        self.pick("…", "~")
    }

    pub fn thumb(self) -> &'static str {
        self.pick("┃", "#")
    }

    /// The filled part of a progress bar.
    pub fn block(self) -> &'static str {
        self.pick("█", "#")
    }

    fn pick(self, unicode: &'static str, ascii: &'static str) -> &'static str {
        if self == Self::Ascii { ascii } else { unicode }
    }
}
