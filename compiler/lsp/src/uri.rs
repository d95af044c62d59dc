//! Paths to `file:` URIs and back (RFC 8089).

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};

/// What is encoded in a path.
const RESERVED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
/// What no URI may hold, and some clients leave in theirs all the same.
const FORBIDDEN: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

#[derive(Clone, Copy, PartialEq, Eq)]
enum System {
    Unix,
    Windows,
}

const SYSTEM: System = if cfg!(windows) { System::Windows } else { System::Unix };

pub(crate) fn from_path(path: &Path) -> Uri {
    uri_on(SYSTEM, &path.to_string_lossy()).into()
}

/// Nothing unless `uri` is that of a file.
pub(crate) fn to_path(uri: &str) -> Option<PathBuf> {
    path_on(SYSTEM, uri).map(PathBuf::from)
}

/// The URI of `relative` in the folder whose URI is `folder`.
pub(crate) fn join(folder: &str, relative: &Path) -> Uri {
    let mut uri = folder.to_owned();
    for name in relative {
        uri.push('/');
        uri.extend(utf8_percent_encode(&name.to_string_lossy(), RESERVED));
    }
    uri.into()
}

fn uri_on(system: System, path: &str) -> String {
    let host_and_path = match system {
        System::Unix => path.to_owned(),
        System::Windows => match path.strip_prefix(r"\\?\UNC\") {
            Some(on_server) => on_server.replace('\\', "/"),
            None => {
                let path = path.trim_start_matches(r"\\?\").replace('\\', "/");
                path.strip_prefix("//").map_or_else(|| format!("/{path}"), str::to_owned)
            }
        },
    };
    format!("file://{}", utf8_percent_encode(&host_and_path, RESERVED))
}

fn path_on(system: System, uri: &str) -> Option<String> {
    let uri = fluent_uri::Uri::parse(utf8_percent_encode(uri, FORBIDDEN).to_string()).ok()?;
    if !uri.scheme().as_str().eq_ignore_ascii_case("file") {
        return None;
    }
    let host = uri.authority().map_or("", |authority| authority.as_str());
    let host = percent_encoding::percent_decode_str(host).decode_utf8_lossy();
    let path = uri.path().decode().to_string_lossy();
    let is_local = host.is_empty() || host.eq_ignore_ascii_case("localhost");
    let path = if is_local { path.into_owned() } else { format!("//{host}{path}") };
    if system == System::Unix {
        return Some(path);
    }
    // Besides `file:///c:/a`, clients write `file://c:/a` and `file:///c%3A/a`.
    let path = match path.trim_start_matches('/').split_once(':') {
        Some((drive, rest)) if drive.len() == 1 => format!("{}:{rest}", drive.to_ascii_uppercase()),
        _ => path,
    };
    Some(path.replace('/', r"\"))
}

/// The one spelling of a path: with its links, `..` and letter case resolved, as far as it exists.
pub(crate) fn canonical(path: &Path) -> PathBuf {
    match (dunce::canonicalize(path), path.parent(), path.file_name()) {
        (Ok(resolved), ..) => resolved,
        (_, Some(folder), Some(name)) => canonical(folder).join(name),
        _ => path.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::System::{Unix, Windows};
    use super::{path_on, uri_on};

    #[test]
    fn a_path_survives_as_a_uri() {
        for (system, path, uri) in [
            (Unix, "/no such/é#1.exp", "file:///no%20such/%C3%A9%231.exp"),
            (Windows, r"C:\my café\a.exp", "file:///C:/my%20caf%C3%A9/a.exp"),
            (Windows, r"\\server\share\a.exp", "file://server/share/a.exp"),
        ] {
            assert_eq!(uri_on(system, path), uri);
            assert_eq!(path_on(system, uri).unwrap(), path);
        }
        assert_eq!(uri_on(Windows, r"\\?\UNC\server\share\a"), "file://server/share/a");
        assert_eq!(uri_on(Windows, r"\\?\C:\a"), "file:///C:/a");
    }

    #[test]
    fn every_spelling_of_a_uri_gives_one_path() {
        for uri in
            ["file:///c%3A/a%20b", "FILE://localhost/C:/a b", "file:/c:/a%20b", "file://c:/a%20b"]
        {
            assert_eq!(path_on(Windows, uri).unwrap(), r"C:\a b", "{uri}");
        }
        assert_eq!(path_on(Windows, "file:////server/share").unwrap(), r"\\server\share");
        assert_eq!(path_on(Unix, "file://server/share/a.exp").unwrap(), "//server/share/a.exp");
        assert_eq!(path_on(Unix, "git:/a.exp?%7B%7D"), None);
    }
}
