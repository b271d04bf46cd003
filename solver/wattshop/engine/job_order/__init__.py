"""Jobs as rigid shapes, whose order alone is searched. That suits a plant in which steps cannot wait."""
