"""How insulation uses up its life under temperature and field."""
