"""Raw logbook rows and aged fish, summed to the months, cells and fleets of a fishery."""
