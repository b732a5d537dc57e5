from linkstudio import analyze


def test_the_wizard_inserts_a_four_bar_as_one_step(user):
    wizard = user.window.open_dialog("function.FunctionWizard")
    wizard.insert.click()
    assert analyze(user.design)["architecture"] == "4R"
    user.do("undo")
    assert not user.design.points
