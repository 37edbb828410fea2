"""What people do and how they are: work, pay, health, time use and events. Tables in, tables out."""
