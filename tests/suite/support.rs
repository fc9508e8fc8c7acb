//! A scratch folder in which the binary runs: text in, text out.

use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

pub const BINARY: &str = env!("CARGO_BIN_EXE_rulebench");

/// The path of a file of real data.
pub fn real_data(name: &str) -> String {
    let folder =
        std::env::var_os("RULEBENCH_DATA").expect("RULEBENCH_DATA must name the data folder");
    let path = std::path::absolute(Path::new(&folder).join(name)).unwrap();
    assert!(path.exists(), "{} is missing", path.display());
    path.to_str().unwrap().to_owned()
}

pub const PRONOUNS: [&str; 5] = ["他", "我", "你", "她", "它"];
pub const STOPS: [&str; 5] = ["。", "！", "？", "；", "…"];

/// `lines` once for each fold. Plain repeats would share a fold, so each copy has the next of the
/// `variants` for the first one in each line. With two of them in `lines`, every fold knows all.
pub fn in_every_fold(lines: &str, variants: [&str; 5]) -> String {
    let copy = |(fold, line): (usize, &str)| {
        let found = (0..5).filter_map(|place| Some((line.find(variants[place])?, place))).min();
        let (_, place) = found.unwrap_or_else(|| panic!("`{line}` has none of {variants:?}"));
        line.replacen(variants[place], variants[(place + fold) % 5], 1) + "\n"
    };
    itertools::iproduct!(0..5, lines.lines()).map(copy).collect()
}

pub struct Sandbox(tempfile::TempDir);

pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A sandbox with the rule base `w`, made from one gold file, with `rules` for `stage`.
    pub fn with_rules(gold_name: &str, gold: &str, stage: &str, rules: &str) -> Self {
        let sandbox = Self::new();
        sandbox.write(gold_name, gold);
        sandbox.output(&["init", "w", "--gold", gold_name]);
        sandbox.write(&format!("w/{stage}.rules"), rules);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    /// Copies the files of `folder`, but not its folders.
    pub fn copy_files(&self, folder: &Path, into: &str) {
        for file in fs::read_dir(folder).unwrap().flatten().filter(|it| it.path().is_file()) {
            let name = format!("{into}/{}", file.file_name().display());
            self.write(&name, fs::read(file.path()).unwrap());
        }
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The variables that keep the binary away from the user's own folders.
    pub fn environment(&self) -> [(&'static str, PathBuf); 3] {
        ["HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"]
            .map(|name| (name, self.path(&name.to_lowercase())))
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments).current_dir(self.0.path()).envs(self.environment());
        command.env_remove("RULEBENCH_FETCH_BASE");
        command
    }

    pub fn run_with_input(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
        let mut stdin = tempfile::tempfile().unwrap();
        stdin.write_all(input.as_ref()).unwrap();
        stdin.rewind().unwrap();
        let output = self.command(arguments).stdin(stdin).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let run = Run {
            code: output.status.code().unwrap_or(-1),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        };
        assert!(!run.stderr.contains("panicked"), "{arguments:?} panicked: {}", run.stderr);
        run
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.run_with_input(arguments, "")
    }

    /// The standard output of a command that must succeed on `input`.
    pub fn filter(&self, arguments: &[&str], input: &str) -> String {
        let run = self.run_with_input(arguments, input);
        assert_eq!(run.code, 0, "{arguments:?} failed: {}", run.stderr);
        run.stdout
    }

    pub fn output(&self, arguments: &[&str]) -> String {
        self.filter(arguments, "")
    }

    pub fn json(&self, arguments: &[&str]) -> serde_json::Value {
        serde_json::from_str(&self.output(&[arguments, &["--json"]].concat())).unwrap()
    }

    /// One line for each rule of `w` in `stage`: name, correct/fired, gain and status.
    pub fn scores(&self, stage: &str, options: &[&str]) -> String {
        let scores = self.json(&[&["score", "w", "--stage", stage], options].concat());
        let line = |rule: &serde_json::Value| {
            let (name, status) = (rule["name"].as_str().unwrap(), rule["status"].as_str().unwrap());
            format!("{name} {}/{} gain {} {status}\n", rule["correct"], rule["fired"], rule["gain"])
        };
        scores["rules"].as_array().unwrap().iter().map(line).collect()
    }
}
