//! Adds, titles, orders and numbers pages.

use expressc_driver::Error;

use super::Editor;
use crate::saved::{LAST_PAGE, title_fault};

impl Editor<'_> {
    pub(super) fn add_page(&mut self) -> Result<(), Error> {
        let number = self.arrangement.last_page() + 1;
        if number > LAST_PAGE {
            return Err(Error::new(format!("a schema can have at most {LAST_PAGE} pages")));
        }
        self.arrangement.titles.insert(number, String::new());
        Ok(())
    }

    pub(super) fn remove_page(&mut self, number: usize) -> Result<(), Error> {
        self.check_page(number)?;
        if self.arrangement.pages.contains_key(&number) {
            return Err(Error::new(format!("page {number} is not empty"))
                .help("move its boxes to other pages first"));
        }
        self.arrangement.titles.remove(&number);
        self.renumber_pages(|page| page - usize::from(page > number));
        Ok(())
    }

    pub(super) fn set_title(&mut self, number: usize, title: &str) -> Result<(), Error> {
        self.check_page(number)?;
        if let Some(fault) = title_fault(title) {
            return Err(Error::new(fault));
        }
        self.arrangement.titles.insert(number, title.trim().into());
        Ok(())
    }

    pub(super) fn reorder(&mut self, from: usize, to: usize) -> Result<(), Error> {
        self.check_page(from).and(self.check_page(to))?;
        if !self.arrangement.pages.contains_key(&from) {
            self.arrangement.titles.entry(from).or_default();
        }
        self.renumber_pages(|page| match page {
            _ if page == from => to,
            _ if (from..=to).contains(&page) => page - 1,
            _ if (to..=from).contains(&page) => page + 1,
            _ => page,
        });
        Ok(())
    }

    /// Closes the gaps that empty pages and deleted references have left in the numbers.
    pub(crate) fn close_gaps(&mut self) {
        let numbers: Vec<usize> = self.arrangement.pages.keys().copied().collect();
        self.arrangement.titles.retain(|number, _| numbers.contains(number));
        self.arrangement.numbers.clear();
        self.renumber_pages(|page| numbers.partition_point(|&other| other <= page));
    }

    fn renumber_pages(&mut self, new: impl Fn(usize) -> usize) {
        let pages = std::mem::take(&mut self.arrangement.pages).into_iter();
        let titles = std::mem::take(&mut self.arrangement.titles).into_iter();
        self.arrangement.pages = pages.map(|(number, page)| (new(number), page)).collect();
        self.arrangement.titles = titles.map(|(number, title)| (new(number), title)).collect();
    }

    pub(crate) fn check_page(&self, number: usize) -> Result<(), Error> {
        match (1..=self.arrangement.last_page()).contains(&number) {
            true => Ok(()),
            false => Err(Error::new(format!("`{}` has no page {number}", self.schema))),
        }
    }
}
