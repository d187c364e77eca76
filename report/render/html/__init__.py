"""Reports as web pages. page.css and log.css have the colours."""
