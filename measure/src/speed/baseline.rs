//! The yardstick, `baseline.c`, and the machine that it runs on.

use std::process::Command;
use std::{env, fs, thread};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::docs;

pub struct Baseline(TempDir);

impl Baseline {
    pub fn compile() -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let compiler = env::var("CC").unwrap_or_else(|_| "cc".to_owned());
        let status = Command::new(&compiler)
            .arg(docs::path("measure/baseline.c"))
            .args(["-O3", "-lm", "-o"])
            .arg(folder.path().join("baseline"))
            .status()
            .with_context(|| format!("could not run `{compiler}`; set CC to a C compiler"))?;
        ensure!(status.success(), "`{compiler}` could not compile baseline.c");
        Ok(Self(folder))
    }

    pub fn nanoseconds(&self) -> Result<f64> {
        let output = Command::new(self.0.path().join("baseline")).output()?;
        Ok(str::from_utf8(&output.stdout)?.trim().parse()?)
    }
}

pub fn hardware() -> String {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let name = processor().unwrap_or_else(|| "Unknown processor".to_owned());
    format!("{name}, {cores} cores, {} {}", env::consts::OS, env::consts::ARCH)
}

fn processor() -> Option<String> {
    let name = match env::consts::OS {
        "windows" => env::var("PROCESSOR_IDENTIFIER").ok()?,
        "macos" => {
            let query = Command::new("sysctl").args(["-n", "machdep.cpu.brand_string"]).output();
            String::from_utf8(query.ok()?.stdout).ok()?
        }
        _ => {
            let info = fs::read_to_string("/proc/cpuinfo").ok()?;
            let line = info.lines().find(|line| line.starts_with("model name"))?;
            line.split_once(':')?.1.to_owned()
        }
    };
    Some(name.trim().to_owned())
}
