"""Words that the commands, the report and the app share."""
