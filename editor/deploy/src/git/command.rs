//! Runs the user's own `git`, which knows their SSH keys and credential helpers.

use std::io::{BufRead, BufReader, Read, Seek};
use std::process::{Child, ChildStderr, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use tempfile::TempDir;

/// With these set, as they are inside a hook, git would work on another repository.
const OF_ANOTHER_REPOSITORY: [&str; 5] =
    ["GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR", "GIT_NAMESPACE"];

const MAX_COMPLAINTS: usize = 3;

/// The progress callback cancels the work by unwinding, so it is called this often even while git is silent. Otherwise
/// a push that was cancelled while it waited for its host would still go through.
const HEARTBEAT: Duration = Duration::from_millis(100);

/// A bare repository in a temporary folder, so no checkout of the user's is touched.
pub(super) struct Git {
    folder: TempDir,
    /// What no message may repeat.
    secret: Option<String>,
    may_prompt: bool,
}

/// Ends the process if the work is cancelled.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // These fail only if it has ended already.
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

impl Git {
    pub(super) fn init(secret: Option<String>, may_prompt: bool) -> Result<Self> {
        let folder = tempfile::tempdir().context("no temporary folder")?;
        let git = Self { folder, secret, may_prompt };
        git.run(&["init", "--bare", "--quiet", "--object-format=sha1"])?;
        Ok(git)
    }

    /// Returns its output.
    pub(super) fn run(&self, arguments: &[&str]) -> Result<Vec<u8>> {
        self.run_with(arguments, Stdio::null(), &|_| {})
    }

    /// `progress` is told the share of the objects that have been sent or received.
    pub(super) fn run_with(
        &self,
        arguments: &[&str],
        input: Stdio,
        progress: &dyn Fn(f32),
    ) -> Result<Vec<u8>> {
        let mut output = tempfile::tempfile().context("no temporary file")?;
        let mut command = Command::new("git");
        command.args(arguments).env("GIT_DIR", self.folder.path()).env("LC_ALL", "C");
        OF_ANOTHER_REPOSITORY.iter().for_each(|name| _ = command.env_remove(name));
        // Over HTTP, git would wait for good on a line that has gone silent.
        command.env("GIT_HTTP_LOW_SPEED_LIMIT", "1").env("GIT_HTTP_LOW_SPEED_TIME", "120");
        if !self.may_prompt {
            command.env("GIT_TERMINAL_PROMPT", "0");
        }
        command.stdin(input).stdout(output.try_clone()?).stderr(Stdio::piped());
        let mut running = Running(command.spawn().context("git did not start: is it installed?")?);

        let lines = lines_of(running.0.stderr.take().context("git has no output")?);
        let (mut complaints, mut share) = (Vec::new(), 0.0);
        loop {
            match lines.recv_timeout(HEARTBEAT) {
                Ok(line) => match percent_in(&line) {
                    Some(percent) if is_transfer(&line) => share = percent / 100.0,
                    None if is_complaint(&line) => complaints.push(line),
                    _ => {}
                },
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            progress(share);
        }
        if !running.0.wait()?.success() {
            // The first lines give the cause, and pages of advice may follow.
            complaints.truncate(MAX_COMPLAINTS);
            let said = self
                .secret
                .iter()
                .fold(complaints.join(" "), |text, secret| text.replace(secret, "…"));
            bail!("git {} failed: {said}", arguments[0]);
        }
        let mut printed = Vec::new();
        output.rewind().and_then(|()| output.read_to_end(&mut printed))?;
        Ok(printed)
    }
}

/// Git ends a line of progress with a carriage return alone.
fn lines_of(messages: ChildStderr) -> Receiver<String> {
    let (sender, lines) = channel();
    thread::spawn(move || {
        BufReader::new(messages).split(b'\r').map_while(Result::ok).try_for_each(|piece| {
            String::from_utf8_lossy(&piece)
                .lines()
                .try_for_each(|line| sender.send(line.trim().into()))
        })
    });
    lines
}

/// From a line such as `Writing objects:  45% (9/20)`.
fn percent_in(line: &str) -> Option<f32> {
    line.split_once('%')?.0.rsplit(' ').next()?.parse().ok()
}

fn is_transfer(line: &str) -> bool {
    ["Writing objects", "Receiving objects"].iter().any(|step| line.starts_with(step))
}

fn is_complaint(line: &str) -> bool {
    let chatter = ["hint:", "Enumerating objects", "Delta compression", "Total ", "To "];
    !line.is_empty() && !chatter.iter().any(|start| line.starts_with(start))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_that_says_nothing_can_be_cancelled() {
        let ((working, ended), git) = (channel::<()>(), Git::init(None, false).unwrap());
        let worker = thread::spawn(move || {
            let _working = working;
            let cancel = |_| std::panic::resume_unwind(Box::new(()));
            // It waits for input that never comes.
            git.run_with(&["cat-file", "--batch"], Stdio::piped(), &cancel)
        });
        let outcome = ended.recv_timeout(Duration::from_secs(60));
        assert_eq!(outcome, Err(RecvTimeoutError::Disconnected));
        assert!(worker.join().is_err());
    }
}
