"""Where people go: workplaces, commuting, shops and schools. Tables in, tables out."""
