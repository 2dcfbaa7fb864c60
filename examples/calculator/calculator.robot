*** Settings ***
Documentation    Tests of galculator by pictures alone: robot examples/calculator/calculator.robot
Library          autoseg.robot
Library          Process
Test Setup       Start The Calculator
Test Teardown    Terminate All Processes    kill=True

*** Test Cases ***
Multiplying
    Should Be Hidden    pictures/shows_42.png
    Click Keys    7    times    6    equals
    Should Be Visible    pictures/shows_42.png    confidence=0.95

The Keyboard
    Find And Move    pictures/shows_0.png
    Write    35+7\n
    Should Be Visible    pictures/shows_42.png

*** Keywords ***
Start The Calculator
    # The pictures show GTK's default theme, so keep personal settings away.
    Start Process    galculator    env:XDG_CONFIG_HOME=${OUTPUT DIR}    env:GTK_THEME=Adwaita
    ...    env:FONTCONFIG_FILE=${CURDIR}/fonts.conf
    Wait    pictures/clear.png    timeout=30s

Click Keys
    [Arguments]    @{keys}
    FOR    ${key}    IN    @{keys}
        Find And Click    pictures/${key}.png    unique=True
        Move By    400    0    # off the window, before a tooltip covers the next key
    END
