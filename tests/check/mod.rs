//! The front end: `check`, libraries, views, `show`, `dump` and `explain`.

mod command_line;
mod damage;
mod explanations;
mod inspection;
mod libraries;
mod mutations;
mod outlines;
mod published;
mod published_views;
mod saved_forms;
mod ui;
mod views;
