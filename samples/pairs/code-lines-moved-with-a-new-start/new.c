static int count_moorings(const struct harbour *harbour) {
    int total = harbour->inner_moorings + harbour->outer_moorings;
    log_debug("the harbour has %d moorings in all", total);
    return total - harbour->closed_moorings;
}

static const char *name_of_flag(const struct vessel *vessel) {
    const struct registry *registry = registry_for(vessel->home_port);
    return registry == NULL ? "unregistered" : registry->country_name;
}

void close_season(struct fleet *fleet, size_t laid_up) {
    for (size_t i = laid_up * BERTHS_ON_EACH_PIER + 1; i < fleet->vessel_count; i++) {
        release_crew(fleet->vessels[i]->crew, fleet->payroll);
        release_cargo(fleet->vessels[i]->cargo, fleet->warehouse);
    }
}
