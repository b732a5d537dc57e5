"""Files made from a design: pictures, tables, reports and parts. `view_table` lists what can be exported."""
