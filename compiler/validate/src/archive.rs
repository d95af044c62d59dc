//! Reads exchange files from disk, and unpacks those in gzip and zip.

use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use expressc_driver::Error;
use expressc_runtime::{Finding, FindingKind, MAX_FILE_BYTES, Severity, TOO_LARGE};
use expressc_syntax::short_list;
use flate2::bufread::{DeflateDecoder, GzDecoder};
use rawzip::{CompressionMethod, ZipArchive, ZipSliceEntry};

/// What unpacks to more than this is measured before it is kept, so that refusing it takes no memory.
const KEPT_UNMEASURED: u64 = 256 << 20;

/// The extensions of the exchange files in an archive.
const EXTENSIONS: [&str; 5] = ["stp", "step", "p21", "ifc", "spf"];

/// One exchange file.
pub struct Exchange {
    /// The file on disk, and below it the member if that is an archive of several.
    pub path: PathBuf,
    /// The bytes of the file, or why they cannot be read.
    pub content: Result<Vec<u8>, Box<Finding>>,
    /// For the first file of an archive: which members are not checked.
    pub note: Option<Finding>,
}

/// The exchange files at `path`. What they are packed in is known by its first bytes, not by its name.
pub fn read(path: &Path) -> io::Result<Vec<Exchange>> {
    let content = match expressc_runtime::read_file(path) {
        Err(error) if error.kind() != ErrorKind::FileTooLarge => return Err(error),
        Ok(bytes) if bytes.starts_with(&[0x1f, 0x8b]) => {
            unpack(|| GzipMembers(GzDecoder::new(&bytes)), MAX_FILE_BYTES, KEPT_UNMEASURED)
        }
        Ok(bytes) if bytes.starts_with(b"PK") => match unzip(path, &bytes) {
            Ok(members) => return Ok(members),
            Err(error) => Err(error),
        },
        plain => plain,
    };
    Ok(vec![Exchange { path: path.into(), content: content.map_err(refusal), note: None }])
}

/// The bytes of the exchange file at `path`, for a command that takes no archive of several.
pub fn read_one(path: &Path) -> Result<Vec<u8>, Error> {
    let refusal = |reason: &str| Error::new(format!("cannot read `{}`: {reason}", path.display()));
    let exchanges = read(path).map_err(|error| Error::io("read", path, &error))?;
    let Ok([only]) = <[_; 1]>::try_from(exchanges) else {
        return Err(refusal("it holds several exchange files").help("unpack it first"));
    };
    only.content.map_err(|finding| refusal(&finding.message))
}

/// Reads one gzip member after another. Like `gzip`, it ignores zeros after the last.
struct GzipMembers<'a>(GzDecoder<&'a [u8]>);

impl Read for GzipMembers<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.0.read(buffer)?;
            let rest = *self.0.get_ref();
            if length > 0 || buffer.is_empty() || rest.iter().all(|&byte| byte == 0) {
                return Ok(length);
            }
            self.0 = GzDecoder::new(rest);
        }
    }
}

fn refusal(error: io::Error) -> Box<Finding> {
    let message = match error.kind() {
        ErrorKind::FileTooLarge => TOO_LARGE.into(),
        _ => format!("the compressed file cannot be unpacked: {error}"),
    };
    Box::new(Finding::new(FindingKind::Syntax, message))
}

/// All that a reader from `open` gives, if that is at most `limit` bytes.
fn unpack<R: Read>(open: impl Fn() -> R, limit: u64, unmeasured: u64) -> io::Result<Vec<u8>> {
    let (mut reader, mut bytes) = (open(), Vec::new());
    let first = reader.by_ref().take(unmeasured.min(limit)).read_to_end(&mut bytes)? as u64;
    let size = first + io::copy(&mut reader.take(limit - first + 1), &mut io::sink())?;
    if size > limit {
        return Err(ErrorKind::FileTooLarge.into());
    } else if size > first {
        bytes = Vec::with_capacity(size as usize);
        open().read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

struct Member<'a> {
    name: String,
    size: u64,
    method: CompressionMethod,
    is_encrypted: bool,
    entry: ZipSliceEntry<'a>,
}

/// The members with the extension of an exchange file, or else the only member.
fn unzip(path: &Path, bytes: &[u8]) -> io::Result<Vec<Exchange>> {
    let archive = ZipArchive::from_slice(bytes).map_err(io::Error::other)?;
    let (mut entries, mut members) = (archive.entries(), Vec::new());
    while let Some(entry) = entries.next_entry().map_err(io::Error::other)? {
        let name = String::from_utf8_lossy(entry.file_path().as_bytes())
            .replace(char::is_control, "\u{fffd}");
        if !entry.is_dir() && !is_apple_metadata(&name) {
            members.push(Member {
                name,
                size: entry.uncompressed_size_hint(),
                method: entry.compression_method(),
                is_encrypted: entry.flags().is_encrypted(),
                entry: archive.get_entry(entry.wayfinder()).map_err(io::Error::other)?,
            });
        }
    }
    let has_several = members.len() > 1;
    let (members, others): (Vec<_>, Vec<_>) =
        members.into_iter().partition(|member| !has_several || member.has_known_extension());
    let mut note = (!others.is_empty()).then(|| note_of_unchecked(&others));
    if members.is_empty() {
        return Err(io::Error::other(format!("it holds no *.{}", EXTENSIONS.join(", *."))));
    } else if members.iter().map(|member| member.size).fold(0, u64::saturating_add) > MAX_FILE_BYTES
    {
        return Err(ErrorKind::FileTooLarge.into());
    }
    let exchanges = members.iter().map(|member| {
        let mut path = path.as_os_str().to_owned();
        if has_several {
            path.push(format!("/{}", member.name));
        }
        Exchange { path: path.into(), content: member.unpack().map_err(refusal), note: note.take() }
    });
    Ok(exchanges.collect())
}

/// macOS adds a file with the attributes of each file, beside it or in a folder of its own.
fn is_apple_metadata(name: &str) -> bool {
    name.split(['/', '\\'])
        .any(|part| part == "__MACOSX" || part.starts_with("._") || part == ".DS_Store")
}

fn note_of_unchecked(members: &[Member<'_>]) -> Finding {
    let names = short_list(members.iter().map(|member| &member.name));
    let message = format!("not checked in this archive: {names}");
    let mut note = Finding::new(FindingKind::Syntax, message);
    note.severity = Severity::Note;
    note
}

impl Member<'_> {
    fn has_known_extension(&self) -> bool {
        let extension = self.name.rsplit_once('.').map_or("", |(_, extension)| extension);
        EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension))
    }

    /// It may not give more than the size that it states, which the limit was applied to.
    fn unpack(&self) -> io::Result<Vec<u8>> {
        let data = self.entry.data();
        let reader: Box<dyn Read> = match self.method {
            _ if self.is_encrypted => return Err(io::Error::other("it is encrypted")),
            CompressionMethod::STORE => Box::new(data),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(data)),
            _ => return Err(io::Error::other("only the methods `store` and `deflate` are read")),
        };
        let mut bytes = Vec::new();
        self.entry.verifying_reader(reader.take(self.size + 1)).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_applies_to_what_is_unpacked() {
        let unpacked = |size| {
            let bytes = unpack(|| io::repeat(b' ').take(size), 100, 10);
            bytes.map(|bytes| bytes.len()).map_err(|error| error.kind())
        };
        assert_eq!([3, 10, 11, 100].map(unpacked), [Ok(3), Ok(10), Ok(11), Ok(100)]);
        assert_eq!([101, u64::MAX].map(unpacked), [Err(ErrorKind::FileTooLarge); 2]);
    }
}
